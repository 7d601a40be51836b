#include "advice/check.hpp"
#include "cli/bench.hpp"
#include "report/formats.hpp"
#include "runner/tasks.hpp"

namespace mts {
namespace {

struct CheckRequest {
    Requirements requirements;
    BenchRequest bench;
    Engine engine;
    bool fails_on_warning;
    bool replaces_listed;  // flags have taken the place of a config's requirements
};

CheckRequest read_check(const Options& given) {
    const Options options = with_verdict_defaults(given);
    const Requirements requirements = read_requirements(options);
    if (!has_near_plane(options))
        throw InputError(
            "a verdict needs your camera: give --near, or a --preset, --engine, --projection or --renderer "
            "that has one");
    return {requirements, read_bench(options), options.engine, options.is_on("fail-on-warning"),
            requirements.size() <= options.requirements.size() && options.has("gap")};
}

std::vector<Check> measure_checks(const CheckRequest& request, Bench& bench) {
    const std::size_t count = bench.setups().size() * request.requirements.size();
    if (count > max_points) throw InputError("{} checks are past the limit of {}", count, max_points);
    std::vector<CheckTask> tasks;
    for (const Setup& setup : bench.setups()) {
        validate(request.requirements, setup);
        for (const Requirement& requirement : request.requirements) tasks.push_back({setup, {requirement}});
    }
    const Runner& runner = bench.runner();
    if (bench.engine() == nullptr || !bench.setups().front().on_surfaces())
        return runner.gather(tasks, bench.progress("checks").listener());
    ViewProgress progress(request.bench.quiet, *bench.engine(), bench.setups().front(), request.requirements);
    std::vector<Check> checks = runner.gather(tasks);
    progress.finish();
    return checks;
}

void add_case(GateReport& report, const Check& check, const Engine& engine, bool fails_on_warning) {
    const Finding finding = finding_of(check);
    GateCase item{fmt::format("{}, {}", check.requirement, depth_label(check.setup)),
                  finding == Finding::unjudged ? "unjudged" : name_of(check.verdict), finding, check.reason};
    item.remarks = remarks_on(check, engine);
    if (!check.passes() && !check.cause.empty())
        item.remarks.insert(item.remarks.begin(), {"Cause: " + check.cause});
    const Row row = to_row(check);
    for (const char* column :
         {"technique",    "format",       "distance",      "gap",     "status",   "safe",  "limited_by",
          "storage",      "geometry",     "triangle_size", "assumed", "warnings", "cause", "nearest",
          "settles_from", "settled_safe", "fault",         "near",    "far",      "fov",   "viewport"})
        item.figures[column] = row.at(column);
    const auto fight = check.safe && check.safe <= check.gap ? std::nullopt : check.worst.view();
    if (fight || check.fault.view())
        item.replay = report.replays
                          .emplace_back(fight ? Replay{check.setup, *fight}
                                              : Replay::alone(check.setup, *check.fault.view()))
                          .command();
    if (fails_on_warning) item.fail_on_warning();
    report.cases.push_back(std::move(item));
}

GateReport report_on(const CheckRequest& request, const std::vector<Check>& checks,
                     const std::string& where) {
    GateReport report{"check", "", {where}};
    for (const Check& check : checks) add_case(report, check, request.engine, request.fails_on_warning);
    report.headline =
        fmt::format("{} of {} checks passed.", checks.size() - report.failures(), checks.size());
    if (request.replaces_listed)
        report.headline += " --distance and --gap took the place of the config's requirements.";
    if (const auto warned = std::ranges::count(report.cases, "warning", &GateCase::outcome))
        report.headline += fmt::format(" {} failed only by --fail-on-warning.", warned);
    if (std::ranges::count(checks, Finding::failed, finding_of) > 0 &&
        !(request.bench.engine && request.bench.engine->own_camera))
        report.headline += " `mts advise`, with the same options, says what to change.";
    return report;
}

ExitCode run_check(const CheckRequest& request, const Outputs& outputs) {
    Bench bench(request.bench);
    const std::vector<Check> checks = measure_checks(request, bench);
    const GateReport report = report_on(request, checks, bench.where());

    bench.note_waits();
    warn_of_surprises(checks);
    if (!outputs.output.empty()) emit(outputs, check_columns(), checks, {});
    const ExitCode code = emit_gate(outputs, report, to_text(report));
    save_snapshots(outputs, bench.runner(), report.replays);
    require_some_supported(checks);
    return code;
}

}  // namespace

Command check_command() {
    return {"check", "Is this gap safe at all distances up to this one? The CI gate",
            all_of({requirement_options(),
                    {output_option(), fail_on_warning_option()},
                    gate_options(),
                    verdict_setting_options(),
                    device_options(),
                    {method_option()},
                    renderer_options()}),
            steps(read_check, run_check)};
}

}  // namespace mts

#include "advice/check.hpp"

#include "advice/assumptions.hpp"
#include "cli/common.hpp"
#include "cli/own_renderer.hpp"
#include "report/gate_formats.hpp"
#include "runner/plan.hpp"
#include "runner/tasks.hpp"
#include "settings/camera_options.hpp"

namespace mts {
namespace {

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

ExitCode run_check(Options& options, const Outputs& outputs) {
    options.set_fallback("geometry", "surfaces");
    default_to_gpu_grid(options);
    const std::vector<Requirement> requirements = read_requirements(options);
    if (!has_near_plane(options))
        throw InputError(
            "a verdict needs your camera: give --near, or a --preset, --engine, --projection or --renderer "
            "that has one");
    const bool fails_on_warning = options.is_on("fail-on-warning");
    const auto own = start_own_renderer(options, outputs);
    const std::vector<Setup> setups = sweep_setups(options);
    const std::size_t count = setups.size() * requirements.size();
    if (count > max_points) throw InputError("{} checks are past the limit of {}", count, max_points);
    for (const Setup& setup : setups) validate(requirements, setup);
    const Runner runner = prepare(options, outputs, setups, own);

    std::vector<CheckTask> tasks;
    for (const Setup& setup : setups) {
        for (const Requirement& requirement : requirements) tasks.push_back({setup, {requirement}});
    }
    Progress progress(options, "checks");
    std::optional<ViewProgress> by_views;
    if (own && setups.front().on_surfaces())
        by_views.emplace(options, *own->external(), setups.front(), requirements);
    const std::vector<Check> checks = runner.gather(tasks, by_views ? OnProgress{} : progress.listener());
    if (by_views) by_views->finish();
    by_views.reset();

    note_waits(options, runner);
    const DeviceInfo& device = runner.device().info;
    GateReport report{"check"};
    report.notes = {fmt::format("Measured {}on {}{}.", own ? fmt::format("in {}, ", device.driver) : "",
                                device.renderer, device.software ? ", a software renderer" : "")};
    const Engine engine{options.engine_code, {}};
    for (const Check& check : checks) add_case(report, check, engine, fails_on_warning);
    report.headline = fmt::format("{} of {} checks passed.", count - report.failures(), count);
    const auto failed = static_cast<std::size_t>(std::ranges::count(checks, false, &Check::passes));
    if (report.failures() > failed)
        report.headline += fmt::format(" {} failed only by --fail-on-warning.", report.failures() - failed);
    if (std::ranges::count(checks, Finding::failed, finding_of) > 0)
        report.headline += " `mts advise`, with the same options, says what to change.";
    warn_of_surprises(checks);
    if (!outputs.output.empty()) emit(outputs, check_columns(), checks, {});
    const ExitCode code = emit_gate(outputs, report, to_text(report));
    save_snapshots(outputs, runner, report.replays);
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
                    {method_option(), renderer_option()}}),
            run_check};
}

}  // namespace mts

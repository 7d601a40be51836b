#include "study/check.hpp"

#include <algorithm>

#include "cli/common.hpp"
#include "cli/progress.hpp"
#include "results/columns.hpp"
#include "study/plan.hpp"

namespace mts {
namespace {

GateCase to_case(const Record& row, const Setup& setup) {
    const bool failed = cell(row, "verdict") != "pass";
    GateCase item{fmt::format("{}, {} on {}", cell(row, "requirement"), technique_label(setup), setup.format),
                  cell(row, "verdict"), failed, cell(row, "reason")};
    if (failed && row.contains("cause"))
        item.message += fmt::format(". Limited by {}: {}", cell(row, "limited_by"), cell(row, "cause"));
    for (const char* column :
         {"technique", "format", "distance", "gap", "status", "safe", "limited_by", "storage"})
        item.figures[column] = cell(row, column);
    return item;
}

ExitCode run(Options& options) {
    const std::vector<Setup> setups = sweep_setups(options);
    const std::vector<Requirement> requirements = read_requirements(options);
    const std::size_t count = setups.size() * requirements.size();
    if (count > max_points) throw InputError("{} checks are past the limit of {}", count, max_points);
    for (const Setup& setup : setups) validate(requirements, setup);
    const Lab lab = prepare(options, setups);

    Progress progress(options, "checks");
    Records rows = lab.gather(
        count,
        [&](Gpu& gpu, std::size_t index) {
            return Records{check_requirement(gpu, setups[index / requirements.size()],
                                             requirements[index % requirements.size()])};
        },
        progress.listener());

    GateReport report{"check",
                      "",
                      {fmt::format("Measured on {}{}.", cell(lab.identity(), "renderer"),
                                   lab.is_software() ? ", a software renderer" : "")},
                      {}};
    std::vector<Replay> replays;
    for (std::size_t index = 0; index < count; ++index) {
        const Setup& setup = setups[index / requirements.size()];
        lab.sign(rows[index]);
        GateCase& item = report.cases.emplace_back(to_case(rows[index], setup));
        const auto fight = read_worst_fight(rows[index]);
        if (item.failed && fight) item.replay = replays.emplace_back(Replay{setup, *fight}).command();
    }
    report.headline = fmt::format("{} of {} checks passed.", count - report.failures(), count);
    if (report.failures() > 0)
        report.headline += " `mts advise`, with the same options, says what to change.";
    warn_of_surprises(rows);
    const ExitCode code = emit_gate(options, report);
    save_snapshots(options, lab, replays);
    if (options.has("output")) emit(options, check_table().header(), rows, {});
    require_some_supported(rows);
    return code;
}

}  // namespace

Command check_command() {
    return {
        "check", "Is this gap safe at all distances up to this one? The CI gate",
        all_of(
            {requirement_options(), {output_option()}, gate_options(), setting_options(), device_options()}),
        run};
}

}  // namespace mts

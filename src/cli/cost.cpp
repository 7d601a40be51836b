#include "inspect/cost.hpp"

#include <algorithm>
#include <iterator>

#include "cli/common.hpp"
#include "cli/progress.hpp"
#include "core/log.hpp"
#include "runner/tasks.hpp"
#include "settings/sweep.hpp"

namespace mts {
namespace {

// The set-ups of each format, with `standard` first whether or not it was asked for.
std::vector<std::vector<Setup>> by_format(const std::vector<Setup>& setups) {
    Names names;
    for (const Setup& setup : setups) add_once(names, setup.format);
    std::vector<std::vector<Setup>> groups;
    for (const std::string& format : names) {
        Setup baseline = setups.front();
        baseline.technique = "standard";
        baseline.format = format;
        std::copy_if(
            setups.begin(), setups.end(), std::back_inserter(groups.emplace_back(1, baseline)),
            [&](const Setup& setup) { return setup.format == format && setup.technique != "standard"; });
    }
    return groups;
}

ExitCode run_cost(Options& options, const Outputs& outputs) {
    // A range that every format resolves: ties would pass the depth test, and be timed as overdraw.
    for (const auto& [name, text] : std::map<std::string, std::string>{
             {"technique", "all"}, {"format", "d24,d32f"}, {"far", "1000"}, {"fov", "60"}, {"kernel", "1"}})
        options.set_fallback(name, text);
    const Names names = workload_names();
    const Names chosen = options.get(
        "workload", names, [&](std::string_view list) { return parse_names("workload", list, names); });
    const int rounds = options.integer("rounds", 5, 3, 1000);
    const Runner runner = prepare(options, outputs, sweep_setups(options));
    options.set_fallback("viewport", runner.device().info.software ? "96x96" : "1920x1080");
    std::vector<CostTask> tasks;
    for (const std::vector<Setup>& group : by_format(sweep_setups(options))) {
        for (const std::string& workload : chosen) tasks.push_back({group, workload, rounds});
    }

    Progress progress(options, "workloads");
    std::vector<Cost> costs;
    for (const std::vector<Cost>& group : runner.serial().gather(tasks, progress.listener()))
        costs.insert(costs.end(), group.begin(), group.end());
    emit_measured(
        outputs, cost_columns(), costs,
        {"format", "workload", "technique", "ms", "ratio", "spread", "clock", "bytes_per_sample", "reason"});
    const auto noisy =
        std::count_if(costs.begin(), costs.end(), [](const Cost& cost) { return cost.spread > 0.3; });
    if (static_cast<std::size_t>(noisy) * 10 > costs.size()) {
        warn(
            fmt::format("{} of {} timings spread by more than 30%, so the machine is busy; stop other work, "
                        "or raise --rounds",
                        noisy, costs.size()));
    }
    return exit_yes;
}

}  // namespace

Command cost_command() {
    return {
        "cost", "Time each technique beside standard, on one worker",
        all_of({{output_option(),
                 {"workload", "LIST", "overdraw, particles, vertices or passes [all]"},
                 {"rounds", "N", "Timed rounds, after the warm-up [5]"},
                 {"viewport", "WxH", "Size of the render target [1920x1080; 96x96 on a software renderer]"}},
                setting_options({Topic::depth, Topic::view}, {"far", "fov"}),
                device_options()}),
        run_cost};
}

}  // namespace mts

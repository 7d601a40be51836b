#include "inspect/side_effects.hpp"

#include <algorithm>
#include <iterator>

#include "cli/bench.hpp"
#include "runner/tasks.hpp"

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

struct CostRequest {
    Names workloads;
    int rounds;
    BenchRequest bench;
};

CostRequest read_cost(const Options& options) {
    // A range that every format resolves: ties would pass the depth test, and be timed as overdraw.
    return {options.names("workload", workload_names(), workload_names()),
            options.integer("rounds", 5, 3, 1000),
            read_bench(options.with_defaults({{"technique", "all"},
                                              {"format", "d24,d32f"},
                                              {"far", "1000"},
                                              {"fov", "60"},
                                              {"kernel", "1"}}))};
}

ExitCode run_cost(const CostRequest& request, const Outputs& outputs) {
    Bench bench(request.bench);
    const Runner& runner = bench.runner();
    std::vector<Setup> setups = bench.setups();
    for (Setup& setup : setups)
        setup.viewport =
            setup.viewport.value_or(runner.device().info.software ? Size{96, 96} : Size{1920, 1080});
    std::vector<CostTask> tasks;
    for (const std::vector<Setup>& group : by_format(setups)) {
        for (const std::string& workload : request.workloads)
            tasks.push_back({group, workload, request.rounds});
    }

    std::vector<Cost> costs;
    for (const std::vector<Cost>& group :
         runner.serial().gather(tasks, bench.progress("workloads").listener()))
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
        steps(read_cost, run_cost)};
}

}  // namespace mts

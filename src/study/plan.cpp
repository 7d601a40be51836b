#include "study/plan.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "settings/settings.hpp"
#include "study/reach.hpp"

namespace mts {
namespace {

// From theory alone and in whole numbers, so that every runner arrives at the same split.
std::vector<int> estimate_costs(const Plan& plan) {
    std::vector<int> costs;
    for (const Setup& setup : plan.setups) {
        const Reach reach(setup);
        const DepthMapping mapping = map_depth(setup);
        const bool meaningless = why_meaningless(setup).has_value();
        for (const double distance : plan.distances) {
            const bool undrawn = meaningless || reach.why_clipped(distance);
            // A point that cannot be resolved needs no sweep of the poses.
            const bool hopeless =
                mapping.technique.stage == Stage::matrix && mapping.step_at(distance) >= distance / 2;
            costs.push_back(undrawn                                      ? 1
                            : hopeless                                   ? 3
                            : mapping.technique.stage == Stage::fragment ? 36
                                                                         : 20);
        }
    }
    return costs;
}

}  // namespace

PlanStamp Plan::stamp(const Shard& shard) const {
    std::string text = fmt::format("{} {}", mode.method_name(), mode.safe);
    for (const Setup& setup : setups) text += setup_key(setup_cells(setup));
    for (const double distance : distances) text += " " + exact(distance);
    return {fingerprint(text), setups.size(), distances.size(), shard};
}

Plan make_plan(std::vector<Setup> setups, std::vector<double> distances, const MeasureMode& mode) {
    Plan plan{std::move(setups), std::move(distances), mode};
    if (plan.size() > max_points) {
        throw InputError("{} set-ups at {} distances make {} points, which is past the limit of {}",
                         plan.setups.size(), plan.distances.size(), plan.size(), max_points);
    }
    return plan;
}

// The costliest point first, each to the shard with the least so far.
std::vector<std::size_t> shard_points(const Plan& plan, const Shard& shard) {
    const std::vector<int> costs = estimate_costs(plan);
    std::vector<std::size_t> order(plan.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return costs[a] > costs[b]; });

    using Load = std::pair<long, int>;
    std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
    for (int index = 1; index <= shard.count; ++index) loads.emplace(0, index);
    std::vector<std::size_t> points;
    for (const std::size_t point : order) {
        const auto [load, index] = loads.top();
        loads.pop();
        loads.emplace(load + costs[point], index);
        if (index == shard.index) points.push_back(point);
    }
    std::sort(points.begin(), points.end());
    return points;
}

}  // namespace mts

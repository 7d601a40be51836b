#include "runner/plan.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "measure/test_scene.hpp"
#include "settings/settings.hpp"
#include "tables/old_files.hpp"

namespace mts {
namespace {

// Rough ratios of a point's time on llvmpipe. Changing one moves points between shards.
constexpr int undrawn_cost = 1;
constexpr int hopeless_cost = 3;
constexpr int usual_cost = 20;
constexpr int fragment_cost = 36;

// An interruption loses a batch, and the last one keeps the other workers idle. Each of its points holds two
// copies of the kernel's pixels.
constexpr std::size_t batches_per_worker = 4;
constexpr std::size_t max_points_per_batch = 32;
constexpr std::size_t max_pixels_per_batch = 4'000'000;

// From theory alone and in whole numbers, so that every runner arrives at the same split.
std::vector<int> estimate_costs(const Plan& plan) {
    std::vector<int> costs;
    for (const Setup& setup : plan.setups) {
        const FittingRange range(setup);
        const DepthMapping mapping = map_depth(setup);
        const bool meaningless = why_meaningless(setup).has_value();
        for (const double distance : plan.distances) {
            const bool undrawn = meaningless || range.why_clipped(distance);
            // A point that cannot be resolved needs no sweep of the poses.
            const bool hopeless =
                mapping.technique.stage == Stage::matrix && mapping.step_at(distance) >= distance / 2;
            costs.push_back(undrawn                                      ? undrawn_cost
                            : hopeless                                   ? hopeless_cost
                            : mapping.technique.stage == Stage::fragment ? fragment_cost
                                                                         : usual_cost);
        }
    }
    return costs;
}

}  // namespace

std::string Plan::fingerprint() const {
    std::string text = fmt::format("{} {}", name_of(mode.method), mode.safe);
    for (const Setup& setup : setups) text += stored_key(setup);
    for (const double distance : distances) text.append(" ").append(exact(distance));
    return mts::fingerprint(text);
}

std::vector<double> default_distances(const Setup& setup) {
    if (setup.z_near <= 0) {
        // The middles of equal parts, since doublings of such a near plane lead nowhere.
        constexpr int parts = 20;
        std::vector<double> middles(parts);
        for (int i = 0; i < parts; ++i)
            middles[static_cast<std::size_t>(i)] =
                with_digits(std::lerp(setup.z_near, setup.z_far, (i + 0.5) / parts), 10);
        return middles;
    }
    std::vector<double> distances{*try_number(fmt::format("{:.12g}", setup.z_near * 1.005))};
    for (int power = 1; std::ldexp(setup.z_near, power) < setup.z_far; ++power) {
        distances.push_back(std::ldexp(setup.z_near, power));
    }
    return distances;
}

Plan make_plan(std::vector<Setup> setups, std::vector<double> distances, const MeasureMode& mode) {
    if (distances.empty()) distances = default_distances(std::ranges::max(setups, {}, &Setup::z_near));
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

std::vector<std::vector<std::size_t>> batch_points(const Plan& plan, const std::vector<std::size_t>& points,
                                                   int jobs, bool software) {
    // A GPU loses more to waits than to a worker that ends early.
    const std::size_t fair_share =
        points.size() / ((software ? batches_per_worker : 1) * static_cast<std::size_t>(jobs));
    std::vector<std::vector<std::size_t>> batches;
    for (const std::size_t point : points) {
        const Setup& setup = plan.setup(point);
        // The paper's loop waits for every frame, and a software renderer gains nothing by sharing the waits
        // of surfaces. An engine draws one point at a time.
        const bool alone = plan.mode.method == Method::readback || setup.is_engines_own() ||
                           (software && setup.on_surfaces());
        const auto side = static_cast<std::size_t>(setup.kernel);
        const std::size_t most =
            alone ? 1 : std::min({fair_share, max_points_per_batch, max_pixels_per_batch / (side * side)});
        if (batches.empty() || batches.back().size() >= most || &plan.setup(batches.back().back()) != &setup)
            batches.emplace_back();
        batches.back().push_back(point);
    }
    return batches;
}

}  // namespace mts

// A few views of each octave, from the nearest up, find where fights begin. The range before that is then
// searched like any other, and ends nearer whenever a view of it fights.
#include "search/range_search.hpp"

#include <algorithm>
#include <cmath>

#include "search/sampler.hpp"

namespace mts {
namespace {

// The first few views of an octave are enough for most pairs that fight at all.
constexpr int first_look = 16;
constexpr int second_look_divisor = 128;

// Just before the nearest fight there is nearly always another, and each starts the count again.
constexpr double step_back = 0.9;

std::optional<View> nearest_of(const std::vector<View>& views) {
    if (views.empty()) return std::nullopt;
    return std::ranges::min(views, {}, &View::distance);
}

std::optional<View> nearest_fight(std::vector<View> views, Judge& judge) {
    const std::vector<Verdict> verdicts = judge.judge(views);
    auto verdict = verdicts.begin();
    std::vector<View> fights;
    std::ranges::copy_if(views, std::back_inserter(fights),
                         [&](const View&) { return *verdict++ == Verdict::fight; });
    return nearest_of(fights);
}

std::optional<View> where_fights_begin(const Sampler& sampler, int views, Judge& judge) {
    // These octaves end at powers of two, so that a shorter range has the same ones.
    std::vector<Octave> octaves;
    for (int power = std::ilogb(sampler.nearest - sampler.origin) + 1;
         sampler.origin + std::ldexp(1.0, power) < sampler.farthest; ++power)
        octaves.push_back(sampler.octave_up_to(sampler.origin + std::ldexp(1.0, power)));
    if (octaves.empty()) return std::nullopt;
    const auto first_views = [&](const Octave& octave) {
        return sampler.views(octave, 0, first_look, own_gap);
    };
    const auto more_views = [&](const Octave& octave) {
        return sampler.views(octave, first_look, std::max(views / second_look_divisor - first_look, 0),
                             own_gap);
    };
    // Three batches, so that a GPU is waited for only three times. Coincident faces end the search in the
    // first.
    const auto in_each = [&](const auto& views_of_octave) {
        std::vector<View> all;
        for (const Octave& octave : octaves)
            std::ranges::copy(views_of_octave(octave), std::back_inserter(all));
        return all;
    };
    if (const auto fight = nearest_fight(first_views(octaves.front()), judge)) return fight;
    const std::optional<View> fight = nearest_fight(in_each(first_views), judge);
    // Only nearer octaves can have a nearer fight.
    std::erase_if(octaves, [&](const Octave& octave) { return fight && octave.farthest >= fight->distance; });
    const std::optional<View> rarer = nearest_fight(in_each(more_views), judge);
    return rarer ? rarer : fight;
}

}  // namespace

DistanceResult find_safe_distance(const Sampler& sampler, int views, bool ends_at_first_fight, Judge& judge) {
    RangeQuery query{sampler, views, RangeGoal::test_fixed_gap, own_gap};
    DistanceResult result{{}, where_fights_begin(sampler, views, judge)};
    while (true) {
        if (result.nearest_fight) {
            const double length = step_back * (result.nearest_fight->distance - sampler.origin);
            query.sampler.farthest = sampler.origin + preferred_number(level_at_most(length));
            if (ends_at_first_fight || query.sampler.farthest < sampler.nearest) return result;
        }
        const RangeResult found = search_range(query, judge);
        if (found.safe) result.safe_to = query.sampler.farthest;
        if (found.worst.empty()) return result;
        result.nearest_fight = nearest_of(found.worst);
    }
}

}  // namespace mts

// A few views of each octave, from the nearest up, find where fights begin. The range before that is then
// searched like any other, and ends nearer whenever a view of it fights.
#include "search/safe_distance.hpp"

#include <algorithm>
#include <cmath>

#include "search/lookahead.hpp"
#include "search/preferred_numbers.hpp"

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

std::optional<View> where_fights_begin(const Sampler& sampler, int views, Judge& device) {
    // These octaves end at powers of two, so that a shorter range has the same ones.
    std::vector<Octave> octaves;
    for (int power = std::ilogb(sampler.nearest - sampler.origin) + 1;
         sampler.origin + std::ldexp(1.0, power) < sampler.farthest; ++power)
        octaves.push_back(sampler.octave_up_to(sampler.origin + std::ldexp(1.0, power)));
    const auto look = [&](const Octave& octave, bool second) {
        const int more = std::max(views / second_look_divisor - first_look, 0);
        return sampler.views(octave, second ? first_look : 0, second ? more : first_look, own_gap);
    };
    // Coincident faces end the search here.
    Lookahead judge(device);
    if (octaves.empty()) return std::nullopt;
    judge.prepare(look(octaves.front(), false));
    for (const bool second : {false, true}) {
        std::vector<View> ahead;
        for (const Octave& octave : octaves) {
            if ((second || &octave == &octaves.front()) && nearest_fight(look(octave, false), judge)) break;
            std::ranges::copy(look(octave, second), std::back_inserter(ahead));
        }
        judge.prepare(ahead);
    }
    for (const Octave& octave : octaves) {
        for (const bool second : {false, true}) {
            if (const auto fight = nearest_fight(look(octave, second), judge)) return fight;
        }
    }
    return std::nullopt;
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

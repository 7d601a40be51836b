#include "scan/fail_rule.hpp"

#include <algorithm>

namespace mts {

Failures FailRule::failures(const std::set<PartNumbers>& can_fight, const FlickerLog& log) const {
    // Small pairs fail together if they add up to this many times the limit for one.
    constexpr long together_factor = 2;

    Failures failures;
    for (const PartNumbers& parts : can_fight) {
        if (fails_unseen_pairs() || log.pixels(parts) >= min_pixels) failures[parts] = 0;
    }
    const auto is_small = [&](const PairFlicker& flicker) {
        return can_fight.contains(flicker.parts) && log.pixels(flicker.parts) < min_pixels;
    };
    for (const ViewFlicker& view : log.views) {
        long together = 0;
        for (const PairFlicker& flicker : view) together += is_small(flicker) ? flicker.pixels : 0;
        if (together < together_factor * min_pixels) continue;
        const auto count = std::ranges::count_if(view, is_small);
        for (const PairFlicker& flicker : view) {
            // Mending one with under half of the mean would change little.
            if (is_small(flicker) && 2 * flicker.pixels * count >= together)
                failures[flicker.parts] = std::max(failures[flicker.parts], together);
        }
    }
    return failures;
}

}  // namespace mts

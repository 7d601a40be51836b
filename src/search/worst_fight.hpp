// Looks for the widest gap that fights anywhere in a stretch of distances, in any pose.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "search/judge.hpp"

namespace mts {

struct FightQuery {
    float nearest;  // for white
    float farthest;
    float last;                        // for black
    std::vector<double> landmarks;     // distances where precision changes, to be tried on both sides
    int effort;                        // frames without a notably worse fight, before the search ends
    std::vector<int> suspect_poses{};  // known to be risky; they get every other frame
    double coarsest_step = 0;  // of the depth buffer, by theory; fights may go on up to a few of these
    double min_gap = 0;        // narrower fights are of no interest
    double enough = std::numeric_limits<double>::infinity();  // a wider fight ends the search at once
};

struct FightsFound {
    std::optional<FloatView> worst;
    std::optional<FloatView> narrowest_clean;
    std::optional<FloatView> vanished;  // a frame in which the white plane was not drawn
};

// The same query always draws the same frames.
FightsFound find_worst_fight(const FightQuery& query, Judge& judge);

// Judges again the two frames on which a judge that invents fights, or misses them, is likeliest to be wrong.
bool is_confirmed_by(const FightsFound& found, Judge& trusted);

}  // namespace mts

// From "does this gap fight in this pose?" to a bracket around the minimum separation.
#pragma once

#include <optional>
#include <vector>

#include "search/judge.hpp"
#include "search/positions.hpp"

namespace mts {

struct Bracket {
    std::optional<float> clean;        // black's position, clean in every pose; empty if none was found
    std::optional<FloatView> fight;    // just below it; empty if even a gap of zero is clean
    std::optional<FloatView> missing;  // the frame with an undrawn plane that ended the search, if one did
};

struct BracketQuery {
    Positions positions;
    std::vector<int> poses;
    double guess;              // a gap to start from
    bool cheap_views = false;  // a hundred of them cost no more than a few waits for the device
};

// The loop of Gilg et al. 2021, section 3.1: start at a gap equal to the distance, halve, and sweep the
// poses in order at every gap. `unproven` may take an undrawn black plane for clean; `proof` checks the
// answer.
Bracket bracket_by_halving(const BracketQuery& query, Judge& unproven, Judge& proof);

// Bisects on one pose, and sweeps the others only to confirm.
Bracket bracket_by_pose(const BracketQuery& query, Judge& judge);

struct ConfirmedBracket {
    Bracket bracket;
    bool disagreed;  // `quick` was wrong, and the bracket is `trusted`'s own
};

// Searches with `quick`, and has `trusted` judge both ends again in the deciding pose.
ConfirmedBracket confirmed_bracket(const BracketQuery& query, Judge& quick, Judge& trusted);

}  // namespace mts

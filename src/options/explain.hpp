// From a pasted matrix to a config, and to what the matrix cannot tell.
#pragma once

#include "settings/settings.hpp"

namespace mts {

struct Explanation {
    std::string config;  // TOML
    Names doubts;
};

struct ClipRangeGuess {
    bool zero_to_one;
    bool settled;  // the other reading is far less likely
};

// People choose round planes, so the reading that gives those is preferred. Otherwise it is the one that the
// matrix's convention usually has.
ClipRangeGuess guess_clip_range(const PrintedMatrix& printed);

// The engine whose way of printing this text shows; or empty.
std::string engine_that_printed(std::string_view text);

// Throws InputError if no projection can be had from it.
Explanation explain_matrix(const PrintedMatrix& printed, ClipRange clip_range,
                           const std::string& engine = "");

}  // namespace mts

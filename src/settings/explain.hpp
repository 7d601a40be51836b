// From a pasted matrix to a config, and to what the matrix cannot tell.
#pragma once

#include "settings/matrix_text.hpp"

namespace mts {

struct Explanation {
    std::string config;  // TOML
    Names doubts;
};

// Throws InputError if no projection can be had from it.
Explanation explain_matrix(const PrintedMatrix& printed, ClipRange clip_range);

}  // namespace mts

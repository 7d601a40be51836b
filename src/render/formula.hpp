// A user's own formula, evaluated by the driver, which alone can read GLSL.
#pragma once

#include "render/gpu.hpp"

namespace mts {

// Throws InputError if the formula does not compile, is not a number, is constant or runs the wrong way.
// Returns a warning if it is usable but leaves [0, 1]. Does nothing for a built-in technique.
std::optional<std::string> diagnose_formula(Gpu& gpu, const Setup& setup);

}  // namespace mts

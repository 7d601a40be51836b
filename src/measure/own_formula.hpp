// What a user's own depth formula does, as the device works it out.
#pragma once

#include "measure/renderer.hpp"

namespace mts {

// One step of the format as a distance, from the formula's slope.
std::optional<double> formula_step(Renderer& renderer, const Setup& setup, double distance);

// If the set-up has a formula, and it is not between 0 and 1 at this distance: where it leaves that range.
std::optional<std::string> where_formula_ends(Renderer& renderer, const Setup& setup, double distance);

}  // namespace mts

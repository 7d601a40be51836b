// A change, as lines to write in the user's engine.
#pragma once

#include "settings/engine.hpp"

namespace mts {

// Fills in the placeholders of an engine's lines, from the set-up after the change. `lift` is how much a gap
// widens.
std::string fill_in(std::string lines, const Setup& setup, double lift = 0);

}  // namespace mts

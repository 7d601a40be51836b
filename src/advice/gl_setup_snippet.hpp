#pragma once

#include <string>

#include "settings/setup.hpp"

namespace mts {

// The projection matrix, GL state and shader line that a renderer needs for this set-up.
std::string gl_setup_snippet(const Setup& setup);

}  // namespace mts

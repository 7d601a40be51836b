// Whether a place is hidden inside a closed solid.
//
// Exported solids are seldom watertight edge for edge, so this asks rays. A room is not a solid: its walls
// face in.
#pragma once

#include "model/world.hpp"

namespace mts {

// A point of the overlap that a viewer could see, if one is found.
std::optional<glm::dvec3> find_visible_point(const World& world, const BoxTree& tree, const Overlap& overlap,
                                             double clearance);

}  // namespace mts

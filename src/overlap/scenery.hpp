// Tells what a viewer comes to look at from the sky around it, and from stray specks far away.
#pragma once

#include "model/model.hpp"
#include "overlap/bvh.hpp"

namespace mts {

struct Scenery {
    Box subject;
    std::vector<bool> is_backdrop;  // by piece
    double room = HUGE_VAL;         // from the subject to the backdrop
};

// `triangles` has those of each piece that counts.
Scenery find_scenery(const Model& model, const std::vector<std::span<const Triangle>>& triangles);

}  // namespace mts

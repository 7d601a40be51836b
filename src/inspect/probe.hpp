// Does exactly this pair fight? By readback, over all poses.
#pragma once

#include "results/point.hpp"

namespace mts {

class Renderer;

// Throws InputError if either plane is outside the clip range.
void require_planes_fit(const Setup& setup, double distance, double gap);

// Throws InputError if a plane turns out not to be drawn.
Probe probe(Renderer& renderer, const Setup& setup, double distance, double gap);

}  // namespace mts

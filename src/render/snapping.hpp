// A rasteriser snaps vertices to a grid finer than the pixels. Most then take depth from the snapped
// triangle, which moves a tilted surface whatever the depth technique.
#pragma once

#include "render/gpu.hpp"

namespace mts {

// The bits of that grid within a pixel, as they show in depth. Empty if depth does not follow it. Some
// drivers use fewer bits in a larger viewport.
std::optional<int> measured_snapping_bits(Gpu& gpu, Size viewport);

}  // namespace mts

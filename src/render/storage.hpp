// What a driver really gives, found by experiment: its own queries only repeat what was asked for.
#pragma once

#include "render/gpu.hpp"

namespace mts {

// How far one unit of glPolygonOffset moves a depth of 0.75.
double measured_offset_unit(Gpu& gpu, const Format& format);

}  // namespace mts

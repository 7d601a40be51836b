// What a driver really gives, found by experiment: its own queries only repeat what was asked for.
#pragma once

#include "render/gpu.hpp"

namespace mts {

// Throws Unsupported if the device has no such format.
Storage measured_storage(Gpu& gpu, const Format& format);

// How far one unit of glPolygonOffset moves a depth of 0.75.
double measured_offset_unit(Gpu& gpu, const Format& format);

// Bits after the point in the shaders' arithmetic, in the coarser stage: 23 for float32, 10 for float16.
int measured_shader_bits(Gpu& gpu, Precision precision);

}  // namespace mts

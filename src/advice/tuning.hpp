// The least change of one setting that meets the requirements. A few frames steer each search, and the full
// check confirms what it returns.
#pragma once

#include <optional>

#include "advice/check.hpp"

namespace mts {

// Down to a millionth of the present near plane. `passes` is the verdict as things are.
std::optional<double> least_near(Gpu& gpu, const Setup& setup, const Requirements& requirements, bool passes);

// For this requirement's gap.
std::optional<double> farthest_distance(Gpu& gpu, const Setup& setup, const Requirement& requirement,
                                        bool passes);

// On surfaces: from the gap or a 4096th of the present size, up to a thousand times it.
std::optional<double> largest_triangle(Gpu& gpu, const Setup& setup, const Requirements& requirements,
                                       const Check& check);

std::optional<Setup> with_polygon_offset(Gpu& gpu, Setup setup, const Requirements& requirements);
std::optional<Setup> with_fewest_layers(Gpu& gpu, Setup setup, const Requirements& requirements);
std::optional<Setup> with_best_k(Gpu& gpu, Setup setup, const Requirements& requirements);

}  // namespace mts

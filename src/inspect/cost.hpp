// What a technique costs in time, as a ratio to `standard` in the same run.
#pragma once

#include "results/side_effects.hpp"
#include "scene/workloads.hpp"

namespace mts {

class Gpu;

// One row for each set-up, and one more for the conservative-depth variant of each that writes gl_FragDepth.
// The set-ups share a format, and the first is the baseline.
std::vector<Cost> measure_cost(Gpu& gpu, const std::vector<Setup>& setups, const Workload& workload,
                               int rounds);

}  // namespace mts

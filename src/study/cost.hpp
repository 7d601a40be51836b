// What a technique costs in time, as a ratio to `standard` in the same run.
#pragma once

#include "core/record.hpp"
#include "scene/workloads.hpp"
#include "settings/setup.hpp"

namespace mts {

class Gpu;

// One row for each set-up, and one more for the conservative-depth variant of each that writes gl_FragDepth.
// The set-ups share a format, and the first is the baseline.
Records measure_cost(Gpu& gpu, const std::vector<Setup>& setups, const Workload& workload, int rounds);

}  // namespace mts

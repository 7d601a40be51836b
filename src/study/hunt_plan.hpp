// Where theory says to hunt for the worst fight, and how hard.
#pragma once

#include "search/hunt.hpp"
#include "settings/setup.hpp"

namespace mts {

// Frames for the farthest octave, by how much one frame shows.
int full_effort(const Setup& setup, const DepthMapping& mapping, float nearest);

// One hunt an octave, from `to` down to `from`. The farthest gets `effort`, and the nearer ones share as much
// again by how coarse they are.
std::vector<Hunt> plan_hunts(const Setup& setup, const DepthMapping& mapping, float from, float to,
                             float last, int effort);

}  // namespace mts

// Where theory says to look for the worst fight, and how hard.
#pragma once

#include "search/worst_fight.hpp"
#include "settings/setup.hpp"

namespace mts {

// Frames for the farthest octave, by how much one frame shows.
int full_effort(const Setup& setup, const DepthMapping& mapping, float nearest);

// One search an octave, from `to` down to `from`. The farthest gets `effort`, and the nearer ones share as
// much again by how coarse they are.
std::vector<FightQuery> plan_octaves(const Setup& setup, const DepthMapping& mapping, float from, float to,
                                     float last, int effort);

}  // namespace mts

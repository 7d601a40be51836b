// Does exactly this pair fight? By readback, over all poses.
#pragma once

#include "core/record.hpp"
#include "results/gate.hpp"

namespace mts {

class Gpu;

// Throws InputError if either plane is outside the clip range.
void require_planes_fit(const Setup& setup, double distance, double gap);

// A row with the verdict and the counts. Throws InputError if a plane turns out not to be drawn.
// With a `png`, saves the pose that fights most, or else the first.
Record probe(Gpu& gpu, const Setup& setup, double distance, double gap, const std::string& png);

// Saves the frame in `folder`, under a name made of its set-up and distance.
void save_snapshot(Gpu& gpu, const Replay& replay, const std::string& folder);

}  // namespace mts

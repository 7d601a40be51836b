// Cameras that step closer to one overlap.
#pragma once

#include "scan/job.hpp"

namespace mts {

// For each suspect, the likeliest to show it first.
using CamerasBySuspect = std::vector<std::vector<OrbitCamera>>;

// From where a viewer could be, and as near as one would come for a thing of that size. None where the rings
// around the model come as close, or where the overlap is too small to fail.
CamerasBySuspect close_cameras(const ScanJob& job, const std::vector<Suspect>& suspects);

// From anywhere with a clear line to it, even in a closed room, from `nearest` on.
CamerasBySuspect inside_cameras(const World& world, const Requirement& range, double nearest,
                                const std::vector<Suspect>& suspects);

}  // namespace mts

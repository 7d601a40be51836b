// Looks at the whole model from where a viewer would stand.
#pragma once

#include "scan/job.hpp"
#include "scan/measured_pairs.hpp"

namespace mts {

// Cameras that step closer to one overlap.

// For each suspect, the likeliest to show it first.
using CamerasBySuspect = std::vector<std::vector<OrbitCamera>>;

// From where a viewer could be, and as near as one would come for a thing of that size. None where the rings
// around the model come as close, or where the overlap is too small to fail.
CamerasBySuspect close_cameras(const ScanJob& job, const std::vector<Suspect>& suspects);

// From anywhere with a clear line to it, even in a closed room, from `nearest` on.
CamerasBySuspect inside_cameras(const World& world, const Requirement& range, double nearest,
                                const std::vector<Suspect>& suspects);

struct ModelViews {
    ModelDrawing drawing;
    FlickerLog log{};
    std::size_t outside = 0;                 // this many of the cameras are outside, and come first
    std::size_t close = 0;                   // and this many after them stepped closer to a pair
    std::set<PartNumbers> not_approached{};  // since the model had failed already
    std::optional<double> nearest{};         // to a pair, if the camera also went inside

    // Whether the pair is only of copies that are not drawn.
    bool leaves_out(const PartPair& pair) const;
};

ModelDrawing drawing_of(const World& world, const Setup& setup, const Requirement& range,
                        const PairSearch& search);

// Throws EnvironmentError if the device lacks something.
ModelViews look_at_model(const ScanJob& job, const MeasuredPairs& measured);

// The pairs that reach the limit in a view, though none of their faces is known to fight.
std::set<PartNumbers> unexplained_flicker(const ScanJob& job, const MeasuredPairs& measured,
                                          const FlickerLog& log);

}  // namespace mts

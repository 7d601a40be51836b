// A pair's faces drawn by themselves once more, for a picture.
#pragma once

#include "render/gpu.hpp"
#include "scan/measured_pairs.hpp"

namespace mts {

struct FacesReplay {
    bool fights = false;
    Image picture;
    MTS_FIELDS(fights, picture)
};

// One view, by readback. The picture also shows more triangles of the same two meshes, three corners each.
struct FacesReplayTask {
    Setup setup;
    FacePair faces;
    View view;
    std::vector<glm::vec3> more_front;
    std::vector<glm::vec3> more_back;
    // The nearest fight may be one pixel, or too close to make out. The picture may be of a plainer one up to
    // here.
    std::optional<double> farthest_picture{};
    MTS_FIELDS(setup, faces, view, more_front, more_back, farthest_picture)

    FacesReplay run(Gpu& gpu) const;
};

// A group's fight, with the faces around it.
FacesReplayTask replay_of(const ScanJob& job, const PartPair& pair, const PairGroup& group);

}  // namespace mts

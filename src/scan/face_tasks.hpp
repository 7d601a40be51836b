// Measures a model's own triangles.
#pragma once

#include "core/image.hpp"
#include "results/common.hpp"
#include "scan/face_views.hpp"
#include "search/safe_distance.hpp"
#include "settings/sweep.hpp"

namespace mts {

class Gpu;
class Renderer;

struct ScanLimits {
    std::optional<double> safe_gap;
    bool snapping_shows = false;  // in this renderer's depth
    std::optional<Settled> settled;
    std::string undrawn;  // names a stretch of distances in which they are not drawn, if there is one
    bool disagreed = false;
    MTS_FIELDS(safe_gap, snapping_shows, settled, undrawn, disagreed)
};

// Of surfaces that stand for all of a model's faces. Throws EnvironmentError if the device lacks something.
struct ScanLimitsTask {
    Setup surfaces;
    Requirement range;
    MTS_FIELDS(surfaces, range)

    ScanLimits run(Renderer& renderer) const;
};

struct FacesResult {
    Status status = Status::ok;
    std::string reason;  // unless the status is ok
    std::optional<double> safe_to;
    std::optional<View> fight;  // the nearest. Its pose, modulo their number, says which faces
    bool disagreed = false;
    MTS_FIELDS(status, reason, safe_to, fight, disagreed)

    bool passes() const { return safe_to && !fight; }
};

struct FacesTask {
    Setup setup;
    std::vector<FacePair> faces;
    Requirement range;
    bool ends_at_first_fight = false;
    std::optional<View> known_fight{};  // from a search with more views
    MTS_FIELDS(setup, faces, range, ends_at_first_fight, known_fight)

    FacesResult run(Renderer& renderer) const;
};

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

}  // namespace mts

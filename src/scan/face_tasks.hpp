// Measures a model's own triangles.
#pragma once

#include "results/common.hpp"
#include "scan/face_views.hpp"
#include "search/safe_distance.hpp"
#include "settings/requirement.hpp"

namespace mts {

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
    MTS_FIELDS(setup, faces, range, ends_at_first_fight)

    FacesResult run(Renderer& renderer) const;
};

}  // namespace mts

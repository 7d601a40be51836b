// Measures a model's own triangles.
#pragma once

#include "overlap/overlap.hpp"
#include "results/common.hpp"
#include "scene/geometry.hpp"
#include "search/range_search.hpp"
#include "settings/requirement.hpp"

namespace mts {

// Views of two of a model's own triangles, with the camera wherever in the model's world that puts it.
class FaceViews {
public:
    // Throws InputError if they do not overlap.
    FaceViews(const FacePair& faces, const SceneSetup& scene, const DepthSetup& depth);

    // The distance is the front face's eye depth at the middle of the area. The gap is a share of their own
    // narrowest one: below 1, the back face is brought closer.
    Frame frame(const View& view) const;

    double width() const { return overlap_.width; }

private:
    OverlapCorner draw_point(Random& random) const;

    Camera camera_;
    ViewMix mix_;
    double max_tilt_;
    Overlap overlap_;
    std::array<Object, 2> objects_;  // placed in the world
};

// The views take the pairs of faces in turn.
class FacesInTurn final : public FrameSource {
public:
    FacesInTurn(const std::vector<FacePair>& faces, const SceneSetup& scene, const DepthSetup& depth) {
        for (const FacePair& pair : faces) pairs_.emplace_back(pair, scene, depth);
    }

    Frame frame(const View& view) const override {
        return pairs_[static_cast<std::size_t>(view.pose) % pairs_.size()].frame(view);
    }
    Area area() const override { return Area::part_of_tile; }

private:
    std::vector<FaceViews> pairs_;
};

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

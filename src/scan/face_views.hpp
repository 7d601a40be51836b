// Views of two of a model's own triangles, with the camera wherever in the model's world that puts it.
#pragma once

#include "overlap/overlap.hpp"
#include "scene/geometry.hpp"
#include "scene/view_mix.hpp"

namespace mts {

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

}  // namespace mts

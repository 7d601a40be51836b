// Views of two of a model's own triangles, with the camera wherever in the model's world that puts it.
#pragma once

#include "scene/geometry.hpp"
#include "scene/overlap.hpp"
#include "scene/view_mix.hpp"

namespace mts {

struct FacePair {
    Face front;
    Face back;
    bool behind = false;  // the viewer sees the front one's back
    MTS_FIELDS(front, back, behind)
};

class FaceViews {
public:
    // Throws InputError if they do not overlap.
    FaceViews(const FacePair& faces, const SceneSetup& scene, const DepthSetup& depth);

    // The distance is the front face's eye depth at the middle of the area. The gap is their own.
    Frame frame(double distance, int pose) const;

    double width() const { return overlap_.width; }

private:
    OverlapCorner draw_point(Random& random) const;

    Camera camera_;
    ViewMix mix_;
    double most_tilt_;
    Overlap overlap_;
    std::array<Object, 2> objects_;  // placed in the world
};

}  // namespace mts

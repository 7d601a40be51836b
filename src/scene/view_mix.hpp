// Where on the screen a numbered view is judged, and how its surface is tilted.
#pragma once

#include "core/random.hpp"
#include "scene/camera.hpp"

namespace mts {

class ViewMix {
public:
    explicit ViewMix(const Camera& camera);

    // A pixel's longer side, at an eye depth of 1.
    double pixel() const { return pixel_; }

    Rect tile_of(int pose) const;

    // In eye space, for a surface that is seen along `direction`.
    glm::dvec3 draw_normal(Random& random, const glm::dvec3& direction, double max_tilt) const;

private:
    Size viewport_;
    bool ortho_;
    double pixel_;
    Size tiles_;
    long tile_stride_;
};

// At a random angle about `axis`, which has a length of 1.
glm::dvec3 any_perpendicular(Random& random, const glm::dvec3& axis);

}  // namespace mts

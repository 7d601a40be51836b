// Two parallel surfaces that share nothing but their normal: not vertices, triangle sizes or model matrices.
// A pose's number decides its tilt, its turn, its triangles and its place on the screen.
#pragma once

#include "core/random.hpp"
#include "scene/geometry.hpp"
#include "scene/view_mix.hpp"

namespace mts {

// Without --triangle-size, in distances: enough for ground that passes under the camera and on out of sight.
constexpr double default_triangle_distances = 4;

// The longest edge that views at this distance can have.
double longest_edge(const SceneSetup& scene, double distance);

// The value in (most / 2, most] that belongs to a pose: its own mantissa, times a power of two. A search
// takes distances from here, and a view its largest triangle. So a check of a nearer distance, or of smaller
// triangles, draws either the very same view or one that is half its size, and cannot have other luck.
double own_value_up_to(int pose, double most);

class Surfaces final : public Geometry {
public:
    Surfaces(const SceneSetup& scene, const DepthSetup& depth, const DepthSpan& clip, bool multisampled);

    // The distance is the white surface's eye depth at the middle of the area; the gap is along the normal.
    Frame frame(const View& view) const override;
    std::vector<int> ordered_poses() const override;

private:
    struct Cell;

    static Cell draw_cell(Random& random, double largest);
    static Object place(Random& random, Cell cell, const glm::dvec3& point, const glm::dvec3& normal,
                        double radius);

    SceneSetup scene_;
    Camera camera_;
    DepthSpan clip_;
    bool multisampled_;
    ViewMix mix_;
};

}  // namespace mts

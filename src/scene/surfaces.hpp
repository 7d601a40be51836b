// Two parallel surfaces that share nothing but their normal: not vertices, triangle sizes or model matrices.
// A pose's number decides its tilt, its turn, its triangles and its place on the screen.
#pragma once

#include "core/random.hpp"
#include "scene/geometry.hpp"

namespace mts {

// Without --triangle-size, in distances: enough for ground that passes under the camera and on out of sight.
constexpr double default_triangle_distances = 4;

// The longest edge that views at this distance can have.
double longest_edge(const SceneSetup& scene, double distance);

class Surfaces final : public Geometry {
public:
    Surfaces(const SceneSetup& scene, const DepthSetup& depth, const DepthSpan& clip, bool multisampled);

    // The distance is the white surface's eye depth at the middle of the area; the gap is along the normal.
    Frame frame(const View& view) const override;
    std::vector<int> ordered_poses() const override;

    Area area() const override { return Area::tile; }
    std::optional<DepthSpan> fitting(const DepthSpan& clip) const override;
    DepthSpan white_span(const View& view) const override { return {view.distance, view.distance}; }
    double rendered_gap(const View& view) const override { return view.gap; }
    long judged_pixels() const override { return 1L * tile_side * tile_side; }
    std::optional<double> triangle_size(double distance) const override {
        return longest_edge(scene_, distance);
    }
    bool has_linear_axis() const override { return camera_.ortho; }
    double gap_lost_by_sliding() const override;
    std::string describe() const override;

private:
    struct Cell;

    static Cell draw_cell(Random& random, double largest);
    static Object place(Random& random, Cell cell, const glm::dvec3& point, const glm::dvec3& normal,
                        double radius);

    SceneSetup scene_;
    Camera camera_;
    DepthSpan clip_;
    double z_far_;  // finite, even where there is no far plane
    bool multisampled_;
    ViewMix mix_;
};

}  // namespace mts

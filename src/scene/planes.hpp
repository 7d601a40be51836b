// The two rotating planes of Gilg et al. 2021, section 3.1.
#pragma once

#include <string>
#include <vector>

#include "scene/geometry.hpp"

namespace mts {

class Planes final : public Geometry {
public:
    Planes(const SceneSetup& scene, const DepthSetup& depth);

    const Camera& camera() const { return camera_; }

    // The pixels that are judged. At a grazing tilt it keeps only the rows that are well below the horizon.
    const Rect& kernel() const { return kernel_; }

    Object white(double distance, int pose) const;

    // Both planes are at float32 distances.
    Frame frame(const View& view) const override;

    // The most slanted first.
    std::vector<int> ordered_poses() const override;

    Area area() const override { return Area::kernel; }
    std::optional<DepthSpan> fitting(const DepthSpan& clip) const override;
    DepthSpan white_span(const View& view) const override { return depth_span(frame(view).white()); }
    double rendered_gap(const View& view) const override;
    long judged_pixels() const override { return kernel_.area(); }
    std::optional<double> triangle_size(double /*distance*/) const override { return std::nullopt; }
    bool has_linear_axis() const override { return camera_.ortho && z_near_ <= 0; }
    double gap_lost_by_sliding() const override;
    std::string describe() const override;

private:
    glm::dvec3 angles(int pose) const;
    glm::dmat4 place(double distance, const glm::dvec3& angles) const;
    std::vector<glm::dvec3> extreme_angles() const;
    void crop_to_ground();
    void size_planes();

    SceneSetup scene_;
    double z_near_;
    Camera camera_;
    Rect kernel_;
    double amplitude_;          // degrees
    Ray axis_{};                // through the middle of the kernel
    glm::dmat4 shape_{1};       // from the unit square to a plane at a distance of 1, before it is turned
    DepthSpan depth_{0, 0};     // how far such a plane gets from its distance, either way
    bool cover_kernel_ = true;  // false if some pose would bring the planes' horizon into the kernel
};

// One float32 step of a vertex position at this distance, origin offset included.
double vertex_limit(const SceneSetup& scene, double distance);
bool origin_sets_vertex_limit(const SceneSetup& scene, double distance);

}  // namespace mts

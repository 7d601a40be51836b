// The two rotating planes of Gilg et al. 2021, section 3.1.
#pragma once

#include <string>
#include <vector>

#include "scene/camera.hpp"
#include "scene/patch.hpp"

namespace mts {

class Planes {
public:
    Planes(const SceneSetup& scene, double ortho_height);

    const Camera& camera() const { return camera_; }

    // The pixels that are judged. At a grazing tilt it keeps only the rows that are well below the horizon.
    const Rect& kernel() const { return kernel_; }

    // False if some pose would bring the planes' horizon into the kernel.
    bool cover_kernel() const { return cover_kernel_; }

    Patch white(double distance, int pose) const;
    Patch black(double distance, int pose) const;

    // The distances at which a plane stays within `clip` in every possible pose.
    DepthSpan fitting(const DepthSpan& clip) const;

    // The run's poses, those that tend to fight at the widest gaps first.
    std::vector<int> poses_by_slant() const;

private:
    glm::dvec3 angles(int pose) const;
    glm::dmat4 place(double distance, const glm::dvec3& angles) const;
    std::vector<glm::dvec3> extreme_angles() const;
    void crop_to_ground();
    void size_planes();

    SceneSetup scene_;
    Camera camera_;
    Rect kernel_;
    double amplitude_;       // degrees
    Ray axis_{};             // through the middle of the kernel
    glm::dmat4 shape_{1};    // from the unit square to a plane at a distance of 1, before it is turned
    DepthSpan reach_{0, 0};  // how far such a plane gets from its distance, either way
    bool cover_kernel_ = true;
};

// One float32 step of a vertex position at this distance, origin offset included.
double vertex_limit(const SceneSetup& scene, double distance);
bool origin_sets_vertex_limit(const SceneSetup& scene, double distance);

}  // namespace mts

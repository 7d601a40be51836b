// The camera, and the one place where matrices are narrowed from double to float.
#pragma once

#include <optional>
#include <vector>

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>

#include "core/fields.hpp"
#include "depth/mapping.hpp"

namespace mts {

MTS_ENUM(Transform, separate, precomposed, camera_relative, view_projection)
MTS_ENUM(GeometryKind, planes, surfaces)
MTS_ENUM(KernelAt, centre, corner)

struct Size {
    int width = 0;
    int height = 0;
    MTS_FIELDS(width, height)
    bool operator==(const Size&) const = default;

    std::string text() const { return std::to_string(width) + "x" + std::to_string(height); }
};

// In pixels, from the bottom left.
struct Rect {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
    long area() const { return static_cast<long>(width) * height; }
    bool operator==(const Rect&) const = default;
};

// The defaults are those of Gilg et al. 2021, section 3.2. The paper gives no field of view or plane size.
struct SceneSetup {
    GeometryKind geometry = GeometryKind::planes;
    std::optional<double> triangle_size;
    int views = 30'000;  // 1 in 10,000 at 95% confidence takes 29,956
    double fov = 10;
    int kernel = 200;
    std::optional<Size> viewport;  // the kernel itself, if not given
    KernelAt kernel_at = KernelAt::centre;
    int subdivisions = 4;
    std::optional<int> far_subdivisions;
    double plane_scale = 1.25;
    double rotation = 1;
    std::vector<double> rotation_rates{0.50, -0.45, 0.60};
    std::vector<double> rotation_phases{0.30, 0.12, 0.67};
    int poses = 101;
    int first_pose = 0;
    double pose_step = 0.1;
    double tilt = 0;
    double origin_offset = 0;
    Transform transform = Transform::separate;
    MTS_FIELDS(geometry, triangle_size, views, fov, kernel, viewport, kernel_at, subdivisions,
               far_subdivisions, plane_scale, rotation, rotation_rates, rotation_phases, poses, first_pose,
               pose_step, tilt, origin_offset, transform)

    bool on_surfaces() const { return geometry == GeometryKind::surfaces; }
    int black_subdivisions() const { return far_subdivisions.value_or(subdivisions); }
    bool vertices_line_up() const { return black_subdivisions() == subdivisions; }
    Size view_size() const { return viewport.value_or(Size{kernel, kernel}); }
};

struct Ray {
    glm::dvec3 origin;
    glm::dvec3 direction;  // its z is -1, so the ray's parameter is eye depth
};

struct Camera {
    Size viewport;
    bool ortho;
    double half_height;  // at an eye depth of 1
    glm::dvec3 position;
    glm::dmat3 orientation;
    Transform transform;
    double aspect;
    glm::dvec2 shift{0};  // of an off-centre view; see OwnMatrix
    glm::dvec3 signs{1};  // of the user's convention

    double half_height_at(double depth) const { return ortho ? half_height : half_height * depth; }

    // Its height, at an eye depth of 1.
    double pixel_size() const { return 2 * half_height / viewport.height; }

    // In eye space, through a point given in pixels.
    Ray ray(double x, double y) const;
};

Camera make_camera(const SceneSetup& scene, const DepthSetup& depth);

// For right-handed eye space; times convention(), it is the user's.
glm::dmat4 projection_matrix(const Camera& camera, const DepthRow& row);

glm::dmat4 convention(const Camera& camera);

// What the vertex shader multiplies, right to left.
struct Matrices {
    glm::mat4 projection;
    glm::mat4 view;
    glm::mat4 model;
};

// `placement` takes the object to eye space. It is put into the camera's world and brought back by the
// matrices, which is where a far-off origin loses precision.
Matrices narrow_matrices(const Camera& camera, const DepthRow& row, const glm::dmat4& placement);

// Right-handed rotations about x, y and z, in degrees; z acts first.
glm::dmat4 rotation_matrix(const glm::dvec3& degrees);
glm::dmat4 translation_matrix(const glm::dvec3& by);
glm::dmat4 scale_matrix(double x, double y);

}  // namespace mts

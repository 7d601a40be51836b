#pragma once

#include <optional>
#include <vector>

#include "core/fields.hpp"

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

}  // namespace mts

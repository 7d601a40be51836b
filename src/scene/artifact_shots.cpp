#include "scene/artifact_shots.hpp"

namespace mts {
namespace {

// From Okabe and Ito's palette for the colour-blind.
const glm::vec4 green{0, 0.62, 0.45, 1};
const glm::vec4 yellow{0.94, 0.89, 0.26, 1};
const glm::vec4 blue{0, 0.45, 0.70, 1};

// A slope whose middle is at the distance, moved a little each frame so that the boundary falls on new
// pixels.
Shots slope_shots(const ArtifactLayout& layout, const glm::vec4& colour) {
    Shots shots;
    for (int frame = 0; frame < 8; ++frame) {
        const double distance = layout.camera.ortho
                                    ? layout.distance + 0.0013 * frame * layout.camera.half_height
                                    : layout.distance * (1 + 0.0013 * frame);
        const double size = 8 * layout.camera.half_height_at(distance);
        shots.push_back(
            {layout.camera,
             {{placed({0, 0, -distance}, {-45, 3, 0}, size, size), grid_mesh(layout.subdivisions), colour}}});
    }
    return shots;
}

}  // namespace

// Depth from the vertex shader is interpolated as if it were linear in 1/w. Logarithmic and linear depth are
// convex in 1/w, so a large triangle sinks: what lies above it stays visible, and what is buried comes up.
// A formula that is concave would hide the upper tile. The scene has both.
Shots interpolation_shots(const ArtifactLayout& layout) {
    const double distance = layout.distance;
    const glm::dmat4 slope = placed({0, 0, -distance}, {-60, 0, 0}, 1, 1);
    const auto tile = [&](double side, const glm::vec4& colour) {
        return Object{slope * placed({-side * 0.14 * distance, 0, side * layout.gap}, {0, 0, 0},
                                     0.22 * distance, 0.4 * distance),
                      grid_mesh(64), colour};
    };
    const Object ground{slope * scale_matrix(ground_size * distance, ground_size * distance),
                        grid_mesh(layout.subdivisions), green};
    return {{layout.camera, {ground, tile(1, yellow), tile(-1, blue)}}};
}

// The camera drives onto a road of two long triangles, whose near end passes behind it.
Shots behind_camera_shots(const ArtifactLayout& layout) {
    const double length = layout.distance;
    Shots shots;
    for (int frame = 0; frame < 12; ++frame) {
        const double start = length * (0.043 - 0.009 * frame);
        shots.push_back(
            {layout.camera,
             {{placed({0, -0.017 * length, -start - length / 2}, {-90, 0, 0}, 0.06 * length, length),
               grid_mesh(layout.subdivisions), green}}});
    }
    return shots;
}

Shots seam_shots(const ArtifactLayout& layout) { return slope_shots(layout, green); }

Shots blend_shots(const ArtifactLayout& layout) {
    return slope_shots(layout, {green.r, green.g, green.b, 0.5});
}

// The object stays where it is in the world while the camera creeps past it.
Shots jitter_shots(const ArtifactLayout& layout) {
    const double distance = layout.distance;
    const double size = layout.camera.half_height_at(distance);
    Shots shots;
    for (int frame = 0; frame < 16; ++frame) {
        const glm::dvec3 step = glm::dvec3(0.011, 0.005, -0.007) * (size * frame);
        Camera camera = layout.camera;
        camera.position += camera.orientation * step;
        shots.push_back({camera,
                         {{placed(glm::dvec3(0, 0, -distance) - step, {-20, 15, 10}, size, size),
                           grid_mesh(layout.subdivisions), yellow}}});
    }
    return shots;
}

// Two planes that fill the view and cross along a slanted line. No triangle has an edge there, so only the
// depth test can smooth it.
Shots intersection_shots(const ArtifactLayout& layout) {
    const double size = 8 * layout.camera.half_height_at(layout.distance);
    const glm::dmat4 middle = placed({0, 0, -layout.distance}, {0, 0, 17}, 1, 1);
    const auto plane = [&](double turn, const glm::vec4& colour) {
        return Object{middle * placed({0, 0, 0}, {0, turn, 0}, size, size), grid_mesh(layout.subdivisions),
                      colour};
    };
    return {{layout.camera, {plane(25, yellow), plane(-25, blue)}}};
}

}  // namespace mts

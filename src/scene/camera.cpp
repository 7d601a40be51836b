#include "scene/camera.hpp"

#include <cmath>

#include <glm/ext/matrix_transform.hpp>

#include "depth/own_matrix.hpp"

namespace mts {

glm::dmat4 rotation_matrix(const glm::dvec3& degrees) {
    const glm::dvec3 angles = glm::radians(degrees);
    const glm::dmat4 about_x = glm::rotate(glm::dmat4(1), angles.x, {1, 0, 0});
    return glm::rotate(glm::rotate(about_x, angles.y, {0, 1, 0}), angles.z, {0, 0, 1});
}

glm::dmat4 translation_matrix(const glm::dvec3& by) { return glm::translate(glm::dmat4(1), by); }

glm::dmat4 scale_matrix(double x, double y) { return glm::scale(glm::dmat4(1), {x, y, 1}); }

Ray Camera::ray(double x, double y) const {
    const glm::dvec2 off_centre = ortho ? -shift : shift;
    const double right = (2 * x / viewport.width - 1 + off_centre.x) * half_height * aspect;
    const double up = (2 * y / viewport.height - 1 + off_centre.y) * half_height;
    return ortho ? Ray{{right, up, 0}, {0, 0, -1}} : Ray{{0, 0, 0}, {right, up, -1}};
}

Camera make_camera(const SceneSetup& scene, const DepthSetup& depth) {
    // Along no axis and no diagonal, so that all three world coordinates bear on depth.
    const glm::dvec3 turn = scene.origin_offset == 0 ? glm::dvec3(0) : glm::dvec3(-23, 37, 11);
    const bool ortho = depth.ortho > 0;
    const Size size = scene.view_size();
    Camera camera{size,
                  ortho,
                  ortho ? depth.ortho / 2 : std::tan(glm::radians(scene.fov) / 2),
                  glm::dvec3(scene.origin_offset),
                  glm::dmat3(rotation_matrix(turn)),
                  scene.transform,
                  static_cast<double>(size.width) / size.height};
    if (depth.projection.empty()) return camera;
    const OwnMatrix own = own_matrix(depth.projection);
    if (own.view_height() == (ortho ? depth.ortho : scene.fov)) camera.half_height = 1 / own.scale[1];
    camera.aspect = own.scale[1] / own.scale[0];
    camera.shift = {own.shift[0], own.shift[1]};
    camera.signs = {own.signs[0], own.signs[1], own.signs[2]};
    return camera;
}

glm::dmat4 convention(const Camera& camera) { return glm::scale(glm::dmat4(1), camera.signs); }

//   | sx  0   0      0      |                   | sx  0   0      0      |
//   | 0   sy  0      0      |   or, when        | 0   sy  0      0      |
//   | 0   0   scale  offset |   orthographic,   | 0   0   scale  offset |
//   | 0   0   -1     0      |                   | 0   0   0      1      |
glm::dmat4 projection_matrix(const Camera& camera, const DepthRow& row) {
    glm::dmat4 matrix(0);
    matrix[0][0] = 1 / (camera.half_height * camera.aspect);
    matrix[1][1] = 1 / camera.half_height;
    matrix[camera.ortho ? 3 : 2] = {camera.shift, 0, 0};
    matrix[2][2] = row.scale;
    matrix[3][2] = row.offset;
    matrix[2][3] = camera.ortho ? 0 : -1;
    matrix[3][3] = camera.ortho ? 1 : 0;
    return matrix;
}

Matrices narrow_matrices(const Camera& camera, const DepthRow& row, const glm::dmat4& placement) {
    const glm::dvec3 eye = camera.transform == Transform::camera_relative ? glm::dvec3(0) : camera.position;
    Matrices narrow{glm::mat4(projection_matrix(camera, row)), glm::mat4(1), glm::mat4(placement)};
    if (eye != glm::dvec3(0) || camera.orientation != glm::dmat3(1)) {
        narrow.view = glm::dmat4(glm::transpose(camera.orientation)) * translation_matrix(-eye);
        narrow.model = translation_matrix(eye) * glm::dmat4(camera.orientation) * placement;
    }
    if (camera.signs != glm::dvec3(1)) {
        narrow.projection *= glm::mat4(convention(camera));
        narrow.view = glm::mat4(convention(camera)) * narrow.view;
    }
    // Multiplied in float, as an engine's maths library would. The identities cost the shader no precision.
    if (camera.transform == Transform::view_projection)
        return {narrow.projection * narrow.view, glm::mat4(1), narrow.model};
    if (camera.transform != Transform::precomposed) return narrow;
    return {narrow.projection * narrow.view * narrow.model, glm::mat4(1), glm::mat4(1)};
}

}  // namespace mts

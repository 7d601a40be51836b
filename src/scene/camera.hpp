// The camera, and the one place where matrices are narrowed from double to float.
#pragma once

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>

#include "depth/projection.hpp"
#include "scene/scene_setup.hpp"

namespace mts {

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

#include "scene/shot.hpp"

#include <glm/matrix.hpp>

namespace mts {

RayCaster::RayCaster(const Shot& shot, const DepthSpan& clip) : shot_(shot), clip_(clip) {
    for (const Object& object : shot.objects) to_object_.push_back(glm::inverse(object.placement));
}

const Object* RayCaster::nearest(double x, double y) const {
    const Ray ray = shot_.camera.ray(x, y);
    const Object* found = nullptr;
    double found_depth = clip_.farthest;
    for (std::size_t i = 0; i < to_object_.size(); ++i) {
        const glm::dvec4 origin = to_object_[i] * glm::dvec4(ray.origin, 1);
        const glm::dvec4 direction = to_object_[i] * glm::dvec4(ray.direction, 0);
        const double depth = -origin.z / direction.z;
        const glm::dvec4 hit = origin + direction * depth;
        if (depth >= clip_.nearest && depth <= found_depth && std::abs(hit.x) <= 0.5 &&
            std::abs(hit.y) <= 0.5) {
            found = &shot_.objects[i];
            found_depth = depth;
        }
    }
    return found;
}

glm::dvec2 project(const Camera& camera, const glm::dvec3& point) {
    const glm::dvec4 clip = projection_matrix(camera, {0, 0}) * glm::dvec4(point, 1);
    return (glm::dvec2(clip) / clip.w + 1.0) * glm::dvec2(camera.viewport.width, camera.viewport.height) /
           2.0;
}

glm::dmat4 placed(const glm::dvec3& centre, const glm::dvec3& degrees, double width, double height) {
    return translation_matrix(centre) * rotation_matrix(degrees) * scale_matrix(width, height);
}

}  // namespace mts

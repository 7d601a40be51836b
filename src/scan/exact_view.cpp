#include "scan/exact_view.hpp"

namespace mts {

ExactView::ExactView(const Camera& lens, const OrbitCamera& view) : camera_(lens), eye_(view.eye()) {
    camera_.orientation = view.orientation();
    camera_.position += eye_;
    const Ray first = lens.ray(0.5, 0.5);
    first_pixel_ = glm::dvec2(first.origin + first.direction);
    pixel_step_ = {2 * lens.half_height * lens.aspect / lens.viewport.width, lens.pixel_size()};
}

glm::dmat4 ExactView::to_eye() const {
    return glm::dmat4(glm::transpose(camera_.orientation)) * translation_matrix(-eye_);
}

glm::dvec3 ExactView::homogeneous(const glm::dvec3& point) const {
    const glm::dvec3 seen = (point - eye_) * camera_.orientation;
    const double w = camera_.ortho ? 1 : -seen.z;
    return {(glm::dvec2(seen) - first_pixel_ * w) / pixel_step_, w};
}

glm::dvec2 ExactView::pixel_of(const glm::dvec3& point) const {
    const glm::dvec3 corner = homogeneous(point);
    return glm::dvec2(corner) / corner.z;
}

Rect ExactView::surrounded_by(std::span<const glm::dvec3> corners) const {
    const glm::dvec2 size(camera_.viewport.width, camera_.viewport.height);
    glm::dvec2 low(HUGE_VAL);
    glm::dvec2 high(-HUGE_VAL);
    std::size_t behind = 0;
    for (const glm::dvec3& corner : corners) {
        behind += corner.z > 0 ? 0 : 1;
        low = glm::min(low, glm::dvec2(corner) / corner.z);
        high = glm::max(high, glm::dvec2(corner) / corner.z);
    }
    if (behind == corners.size()) return {};
    if (behind > 0) return {0, 0, camera_.viewport.width, camera_.viewport.height};
    const glm::ivec2 first(glm::ceil(glm::clamp(low, glm::dvec2(0), size)));
    const glm::ivec2 end(glm::floor(glm::clamp(high + 1.0, glm::dvec2(0), size)));
    return {first.x, first.y, std::max(end.x - first.x, 0), std::max(end.y - first.y, 0)};
}

Rect ExactView::bounds_of(std::span<const glm::dvec3> points) const {
    std::vector<glm::dvec3> corners;
    for (const glm::dvec3& point : points) corners.push_back(homogeneous(point));
    return surrounded_by(corners);
}

std::optional<ScreenTriangle> ExactView::project(const Triangle& triangle) const {
    const std::array corners{homogeneous(triangle.points[0]), homogeneous(triangle.points[1]),
                             homogeneous(triangle.points[2])};
    ScreenTriangle screen{{}, surrounded_by(corners)};
    if (screen.bounds.area() == 0) return std::nullopt;
    const double side = sees_front_of(triangle) ? 1 : -1;
    for (std::size_t i = 0; i < 3; ++i)
        screen.edges[i].terms = glm::cross(corners[(i + 1) % 3], corners[(i + 2) % 3]) * side;
    return screen;
}

bool ExactView::sees_front_of(const Triangle& triangle) const {
    return glm::dot(triangle.normal, camera_.ortho ? camera_.orientation[2] : eye_ - triangle.points[0]) > 0;
}

ScreenPlane ExactView::nearness(const Triangle& triangle) const {
    const glm::dvec3 normal = triangle.normal * camera_.orientation;
    const double height = glm::dot(triangle.normal, triangle.points[0] - eye_);
    const glm::dvec3 across(glm::dvec2(normal) * pixel_step_, glm::dot(glm::dvec2(normal), first_pixel_));
    return {camera_.ortho ? (glm::dvec3(0, 0, height) - across) / normal.z
                          : (across - glm::dvec3(0, 0, normal.z)) / height};
}

glm::dvec2 ExactView::nearness_of_move(const Triangle& triangle, double length) const {
    if (camera_.ortho) return {length / std::abs(glm::dot(triangle.normal, camera_.orientation[2])), 0};
    return {0, length / std::abs(glm::dot(triangle.normal, triangle.points[0] - eye_))};
}

glm::dvec3 ExactView::point_at(int x, int y, double nearness) const {
    const double depth = depth_at(nearness);
    const glm::dvec2 across = (first_pixel_ + pixel_step_ * glm::dvec2(x, y)) * (camera_.ortho ? 1 : depth);
    return eye_ + camera_.orientation * glm::dvec3(across, -depth);
}

}  // namespace mts

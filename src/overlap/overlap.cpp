// Sutherland and Hodgman's clipping, of the back triangle to the prism under the front one.
#include "overlap/overlap.hpp"

#include <algorithm>

#include "core/numbers.hpp"

namespace mts {
namespace {

// Text formats round to about six digits, so that neighbours overlap by up to this share of their width.
constexpr double seam_share = 1e-4;
// Far from the origin a float32 place is coarse, but an overlap or a gap of these shares of a triangle is
// still meant.
constexpr double max_coincident_share = 1e-6;
constexpr double max_seam_share = 0.01;

double magnitude(const glm::dvec3& v) { return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)}); }

// Keeps the part where `height` is not negative.
template <class Height>
void clip(Overlap& polygon, const Height& height) {
    const Overlap before = polygon;
    polygon.size = 0;
    for (std::size_t i = 0; i < before.size && polygon.size + 2 <= polygon.storage.size(); ++i) {
        const OverlapCorner& from = before.storage[i];
        const OverlapCorner& to = before.storage[(i + 1) % before.size];
        const double a = height(from);
        const double b = height(to);
        if (a >= 0) polygon.storage[polygon.size++] = from;
        if ((a > 0 && b < 0) || (a < 0 && b > 0))
            polygon.storage[polygon.size++] = mix(from, to, a / (a - b));
    }
}

double fan_area(const Overlap& polygon, std::size_t i) {
    const glm::dvec3& first = polygon.storage[0].point;
    return glm::length(glm::cross(polygon.storage[i].point - first, polygon.storage[i + 1].point - first)) /
           2;
}

Overlap under(const Triangle& front, const Triangle& back, bool behind) {
    Overlap polygon;
    polygon.normal = behind ? -front.normal : front.normal;
    for (const glm::dvec3& point : back.points) {
        const double gap = glm::dot(polygon.normal, front.points[0] - point);
        polygon.storage[polygon.size++] = {point + polygon.normal * gap, gap};
    }
    for (std::size_t i = 0; i < 3 && polygon.size >= 3; ++i) {
        const glm::dvec3 inwards = glm::cross(front.normal, front.points[(i + 1) % 3] - front.points[i]);
        clip(polygon,
             [&](const OverlapCorner& corner) { return glm::dot(inwards, corner.point - front.points[i]); });
    }
    return polygon;
}

// Fills in the area and the width.
void measure_size(Overlap& polygon) {
    if (polygon.size < 3) return;
    double perimeter = 0;
    for (std::size_t i = 0; i < polygon.size; ++i) {
        if (i > 0 && i + 1 < polygon.size) polygon.area += fan_area(polygon, i);
        perimeter += glm::distance(polygon.storage[i].point, polygon.storage[(i + 1) % polygon.size].point);
    }
    polygon.width = 4 * polygon.area / perimeter;
}

bool is_more_than_a_seam(const Overlap& polygon, const Triangle& a, const Triangle& b) {
    const double narrower = std::min(a.area / a.longest_edge(), b.area / b.longest_edge());
    return polygon.width > std::max<double>(seam_share * narrower, a.seam_width + b.seam_width);
}

std::optional<Overlap> measured_overlap(const Triangle& front, const Triangle& back, bool behind,
                                        double reach) {
    if (!are_nearly_parallel(front, back)) return std::nullopt;
    Overlap polygon = under(front, back, behind);
    if (polygon.size < 3) return std::nullopt;
    polygon.slope = glm::length(glm::cross(front.normal, back.normal));
    // The least that double can tell, for faces that are exact in float32.
    const double rounding = front.vertex_rounding + back.vertex_rounding + 1e-14 * magnitude(front.points[0]);
    polygon.coincident = std::max(-polygon.narrowest().gap, polygon.widest().gap) <= rounding;
    if (!polygon.coincident) {
        clip(polygon, [&](const OverlapCorner& corner) { return corner.gap; });
        clip(polygon, [&](const OverlapCorner& corner) { return std::min(reach, 1e300) - corner.gap; });
    }
    measure_size(polygon);
    return polygon;
}

}  // namespace

Triangle::Triangle(std::span<const glm::vec3> corners, const glm::dmat4& transform)
    : mirrored(glm::determinant(glm::dmat3(transform)) < 0) {
    const glm::dmat3 sizes(glm::abs(transform[0]), glm::abs(transform[1]), glm::abs(transform[2]));
    glm::dvec3 local(0);
    glm::dvec3 world(0);
    for (std::size_t i = 0; i < 3; ++i) {
        points[mirrored ? (3 - i) % 3 : i] = transform * glm::dvec4(corners[i], 1);
        local = glm::max(local, sizes * glm::abs(glm::dvec3(corners[i])));
    }
    for (const glm::dvec3& point : points) world = glm::max(world, glm::abs(point));
    normal = glm::cross(points[1] - points[0], points[2] - points[0]);
    area = glm::length(normal) / 2;
    normal /= 2 * area;
    // Only rounding along the normal moves a plane, so a floor at a height of 0 is exact however wide it is.
    const double by_place =
        std::min(float_step(glm::dot(world, glm::abs(normal))), max_coincident_share * longest_edge());
    vertex_rounding =
        area > 0 ? static_cast<float>(std::max(float_step(glm::dot(local, glm::abs(normal))), by_place)) : 0;
    seam_width = static_cast<float>(
        std::max(float_step(magnitude(local)),
                 std::min(2 * float_step(magnitude(world)), max_seam_share * area / longest_edge())));
}

double Triangle::longest_edge() const {
    return std::max({glm::distance(points[0], points[1]), glm::distance(points[1], points[2]),
                     glm::distance(points[2], points[0])});
}

glm::dvec3 Triangle::weights_at(const glm::dvec3& point) const {
    const auto weight = [&](std::size_t from, std::size_t to) {
        return glm::dot(normal, glm::cross(points[from] - point, points[to] - point)) / (2 * area);
    };
    return {weight(1, 2), weight(2, 0), weight(0, 1)};
}

OverlapCorner mix(const OverlapCorner& from, const OverlapCorner& to, double share) {
    return {from.point + (to.point - from.point) * share, from.gap + (to.gap - from.gap) * share};
}

OverlapCorner Overlap::centre() const {
    OverlapCorner mean = storage[0];
    for (std::size_t i = 1; i < size; ++i) mean = mix(mean, storage[i], 1 / static_cast<double>(i + 1));
    return mean;
}

OverlapCorner Overlap::narrowest() const { return std::ranges::min(corners(), {}, &OverlapCorner::gap); }
OverlapCorner Overlap::widest() const { return std::ranges::max(corners(), {}, &OverlapCorner::gap); }

OverlapCorner Overlap::at(double a, double b, double c) const {
    std::size_t i = 1;
    for (double left = a * area; i + 2 < size && (left -= fan_area(*this, i)) > 0;) ++i;
    return mix(storage[0], mix(storage[i], storage[i + 1], b), std::sqrt(c));
}

bool are_nearly_parallel(const Triangle& a, const Triangle& b) {
    static const double min_cosine = std::cos(glm::radians(max_parallel_degrees));
    return std::abs(glm::dot(a.normal, b.normal)) >= min_cosine;
}

bool lie_close(const Triangle& a, const Triangle& b, double reach) {
    if (!are_nearly_parallel(a, b)) return false;
    Overlap polygon = under(a, b, false);
    if (polygon.size < 3) return false;
    clip(polygon, [&](const OverlapCorner& corner) { return reach - corner.gap; });
    clip(polygon, [&](const OverlapCorner& corner) { return reach + corner.gap; });
    measure_size(polygon);
    return is_more_than_a_seam(polygon, a, b);
}

std::optional<Overlap> find_overlap(const Triangle& front, const Triangle& back, bool behind, double reach) {
    const auto overlap = measured_overlap(front, back, behind, reach);
    return overlap && is_more_than_a_seam(*overlap, front, back) ? overlap : std::nullopt;
}

std::optional<Overlap> whole_overlap(const Triangle& front, const Triangle& back, bool behind) {
    const auto overlap = measured_overlap(front, back, behind, HUGE_VAL);
    return overlap && overlap->area > 0 ? overlap : std::nullopt;
}

}  // namespace mts

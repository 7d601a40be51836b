#include "model/solids.hpp"

#include <algorithm>
#include <map>

#include "core/random.hpp"
#include "scene/view_mix.hpp"

namespace mts {
namespace {

// Along the surface, so that a sheet above it does not count as a lid; then upwards.
constexpr int level_rays = 6;
constexpr int rising_rays = 4;

// A smaller overlap is a few pixels while the model is in view, and its centre stands for it.
constexpr double least_sampled_share = 0.003;
constexpr int inner_samples = 12;

bool leaves_a_solid(const World& world, const BoxTree& tree, const glm::dvec3& origin,
                    const glm::dvec3& direction) {
    double nearest = HUGE_VAL;
    bool first_is_exit = false;
    std::map<std::uint32_t, int> exits;  // less entries, by part
    tree.sweep({origin, glm::dvec3(0), direction, 0, HUGE_VAL}, [&](std::uint32_t number) {
        const Triangle& triangle = world.triangles()[number];
        const double along = glm::dot(triangle.normal, direction);
        const double distance = glm::dot(triangle.normal, triangle.points[0] - origin) / along;
        if (!(distance > 0) || std::abs(along) < 1e-9 || world.mesh_of(number).see_through) return true;
        const glm::dvec3 weights = triangle.weights_at(origin + direction * distance);
        if (std::min({weights.x, weights.y, weights.z}) < 0) return true;
        exits[world.piece_of(number).part] += along > 0 ? 1 : -1;
        if (distance < nearest) first_is_exit = along > 0;
        nearest = std::min(nearest, distance);
        return true;
    });
    return first_is_exit || std::ranges::any_of(exits, [](const auto& part) { return part.second > 0; });
}

bool is_inside(const World& world, const BoxTree& tree, const glm::dvec3& point, const glm::dvec3& normal) {
    Random random(1);  // an angle at which no artist puts an edge
    const glm::dvec3 along = any_perpendicular(random, normal);
    for (int ray = 0; ray < level_rays + rising_rays; ++ray) {
        const double angle = glm::radians(137.508 * ray);
        const glm::dvec3 level = along * std::cos(angle) + glm::cross(normal, along) * std::sin(angle);
        const double rise = std::max(ray - level_rays + 1, 0);
        if (!leaves_a_solid(world, tree, point, glm::normalize(level + normal * (0.6 * rise * rise))))
            return false;
    }
    return true;
}

}  // namespace

std::optional<glm::dvec3> find_visible_point(const World& world, const BoxTree& tree, const Overlap& overlap,
                                             double clearance) {
    const auto is_visible = [&](const OverlapCorner& place) {
        return !is_inside(world, tree, place.point + overlap.normal * clearance, overlap.normal);
    };
    const OverlapCorner centre = overlap.centre();
    if (is_visible(centre)) return centre.point;
    if (std::sqrt(overlap.area) < least_sampled_share * world.bounds().diagonal()) return std::nullopt;
    for (const OverlapCorner& corner : overlap.corners()) {
        if (const OverlapCorner near_it = mix(corner, centre, 0.01); is_visible(near_it))
            return near_it.point;
    }
    Random random(2);
    for (int i = 0; i < inner_samples; ++i) {
        const std::array shares{random.uniform(), random.uniform(), random.uniform()};
        if (const OverlapCorner place = overlap.at(shares[0], shares[1], shares[2]); is_visible(place))
            return place.point;
    }
    return std::nullopt;
}

}  // namespace mts

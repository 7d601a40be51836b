
#include <algorithm>
#include <glm/glm.hpp>
#include <numbers>
#include <numeric>

#include "scene/geometry.hpp"

namespace mts {
namespace {

// The mix is a choice, which leans towards the views that fight; src/search/README.md states it.
constexpr double overhead_share = 0.125;  // facing the screen, where a polygon offset's factor has no slope
constexpr double grazing_share = 0.125;

// Consecutive poses then visit every tile once, and any run of them is spread over the screen.
long stride_through(long count) {
    auto stride = static_cast<long>(static_cast<double>(count) / std::numbers::phi);
    while (std::gcd(stride, count) != 1) ++stride;
    return stride;
}

}  // namespace

glm::dvec3 any_perpendicular(Random& random, const glm::dvec3& axis) {
    const glm::dvec3 first =
        glm::normalize(glm::cross(axis, std::abs(axis.x) < 0.7 ? glm::dvec3(1, 0, 0) : glm::dvec3(0, 1, 0)));
    const double angle = random.uniform(0, 2 * std::numbers::pi);
    return first * std::cos(angle) + glm::cross(axis, first) * std::sin(angle);
}

ViewMix::ViewMix(const Camera& camera)
    : viewport_(camera.viewport),
      ortho_(camera.ortho),
      pixel_(camera.pixel_size() * std::max(camera.aspect * viewport_.height / viewport_.width, 1.0)),
      tiles_{std::max(viewport_.width / tile_side, 1), std::max(viewport_.height / tile_side, 1)},
      tile_stride_(stride_through(static_cast<long>(tiles_.width) * tiles_.height)) {}

Rect ViewMix::tile_of(int pose) const {
    const auto tile = static_cast<int>((pose + 1LL) * tile_stride_ % (1LL * tiles_.width * tiles_.height));
    return {tile % tiles_.width * tile_side, tile / tiles_.width * tile_side,
            std::min(tile_side, viewport_.width), std::min(tile_side, viewport_.height)};
}

glm::dvec3 ViewMix::draw_normal(Random& random, const glm::dvec3& direction, double max_tilt) const {
    // The horizon stays four pixels away.
    const double horizon = ortho_ ? 90 : glm::degrees(std::acos(std::min(4 * pixel_, 1.0)));
    const double most = std::min(max_tilt, horizon);
    const double kind = random.uniform();
    const double share = random.uniform();
    const double little = random.fraction(12);
    const bool overhead = kind < overhead_share;
    const double tilt = overhead ? std::min(most, 4 / glm::length(direction)) * little
                        : kind < overhead_share + grazing_share ? most * (1 - share * share / 8)
                                                                : most * share;
    const glm::dvec3 face_on = overhead ? glm::dvec3(0, 0, 1) : -glm::normalize(direction);
    return face_on * std::cos(glm::radians(tilt)) +
           any_perpendicular(random, face_on) * std::sin(glm::radians(tilt));
}

}  // namespace mts

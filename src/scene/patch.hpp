// Everything that is drawn is a patch: a flat grid over the unit square, placed in eye space.
#pragma once

#include <cmath>

#include <glm/mat4x4.hpp>

namespace mts {

struct Patch {
    glm::dmat4 placement;  // from the square [-0.5, 0.5] in x and y
    int subdivisions;
    glm::vec4 colour;
    bool decal = false;  // takes the polygon offset
};

struct DepthSpan {
    double nearest;
    double farthest;
};

inline DepthSpan depth_span(const glm::dmat4& placement) {
    const double reach = (std::abs(placement[0].z) + std::abs(placement[1].z)) / 2;
    return {-placement[3].z - reach, -placement[3].z + reach};
}

}  // namespace mts

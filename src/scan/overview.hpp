// A picture of a whole model from two sides, with areas marked in red.
#pragma once

#include <glm/glm.hpp>

#include "core/fields.hpp"
#include "core/image.hpp"

namespace mts {

class Gpu;

// Its coordinates lie within the unit sphere, and y is up.
struct OverviewTask {
    std::vector<glm::vec3> corners;   // three a triangle
    std::vector<glm::vec3> marked;    // likewise
    std::vector<glm::vec3> pointers;  // these get a ring, since their areas are too small to see
    MTS_FIELDS(corners, marked, pointers)

    Image run(Gpu& gpu) const;
};

}  // namespace mts

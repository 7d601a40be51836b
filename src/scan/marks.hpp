// The triangles that the pictures of a scan show.
#pragma once

#include "scan/pairs.hpp"

namespace mts {

// Three corners a triangle, moved and scaled into the unit sphere.
struct MarkedModel {
    std::vector<glm::vec3> corners;
    std::vector<glm::vec3> marked;
    std::vector<glm::vec3> pointers;  // to the pairs that are too small to see
};

MarkedModel mark_model(const World& world, const std::vector<const PartPair*>& failing);

// The pair's triangles around a contact that are of the same two pieces, each in its mesh's own space.
std::array<std::vector<glm::vec3>, 2> faces_around(const World& world, const PartPair& pair,
                                                   const Contact& contact);

}  // namespace mts

// From where a viewer would look at a whole model.
#pragma once

#include "overlap/pairs.hpp"
#include "settings/requirement.hpp"

namespace mts {

// Its numbers are rounded, so that a short text holds it exactly.
struct OrbitCamera {
    glm::dvec3 target{0};
    double turn = 0;       // about the y axis, in degrees
    double elevation = 0;  // likewise, above the level
    double distance = 0;
    // Of two faces at the same stored depth, the later in the file wins. A renderer may draw in any order.
    bool later_wins = true;

    glm::dmat3 orientation() const;
    glm::dvec3 eye() const { return target + orientation()[2] * distance; }

    std::string text() const;
    static OrbitCamera parse(std::string_view text);
    bool operator==(const OrbitCamera&) const = default;
};

// A pair that can fight, from this distance on.
struct Suspect {
    const PartPair* pair;
    double fights_from;
};

// Rings around the model, one for each octave of distance up to the range's, and one before each layer
// boundary.
std::vector<OrbitCamera> outside_cameras(const World& world, const Setup& setup, const Requirement& range,
                                         const std::vector<Suspect>& suspects);

OrbitCamera rounded(OrbitCamera view);

// The height below which no camera goes.
double floor_of(const World& world);

// A few, the large and narrow ones first.
std::vector<Contact> plainest_contacts(const PartPair& pair);

}  // namespace mts

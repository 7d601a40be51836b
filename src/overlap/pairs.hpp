// The pairs of parts that a viewer could see fight.
#pragma once

#include <algorithm>
#include <functional>
#include <set>

#include "overlap/world.hpp"

namespace mts {

// Two triangles that lie close, from one side.
struct Contact {
    std::uint32_t front;
    std::uint32_t back;
    bool behind;  // the viewer sees the front one's back
    bool coincident;
    double gap;  // the least
    double area;
    float slope;
    glm::dvec3 visible_point;
};

// Of two parts, the lower number first.
using PartNumbers = std::array<std::uint32_t, 2>;

inline PartNumbers in_order(std::uint32_t a, std::uint32_t b) { return {std::min(a, b), std::max(a, b)}; }

// Of two triangles.
inline PartNumbers part_numbers(const World& world, std::uint32_t a, std::uint32_t b) {
    return in_order(world.piece_of(a).part, world.piece_of(b).part);
}

struct PartPair {
    std::uint32_t front = 0;
    std::uint32_t back = 0;
    double area = 0;
    bool alike = false;             // everywhere; if not, only the places that differ count
    std::vector<Contact> contacts;  // the narrowest first

    PartNumbers parts() const { return in_order(front, back); }
};

struct PairSearch {
    double reach = 0;           // wider gaps cannot fight
    std::vector<bool> ignored;  // by part
    bool double_sided = false;  // whatever the materials say
    bool include_hidden = false;
    double min_area = 0;           // of a whole pair
    std::set<PartNumbers> only{};  // all, if it is empty

    bool ignores(const PartNumbers& parts) const { return ignored[parts[0]] || ignored[parts[1]]; }
};

struct FoundPairs {
    std::vector<PartPair> pairs;
    std::set<PartNumbers> hidden;  // left out, as inside closed solids
    Names notes;                   // on what else was left out
};

FoundPairs find_pairs(const World& world, const PairSearch& search,
                      const std::function<void(std::size_t done, std::size_t total)>& progress = {});

// The few that stand for a pair when it is measured: those likeliest to fight, for each cause of error.
std::vector<Contact> hardest_contacts(const World& world, const PartPair& pair);

FacePair faces_of(const World& world, const Contact& contact);

}  // namespace mts

// The pairs of parts that a viewer could see fight.
#pragma once

#include <algorithm>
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

struct LeftOut {
    std::set<PartNumbers> hidden;  // inside closed solids
    std::size_t specks = 0;        // pairs under the least area
    std::size_t back_to_back = 0;  // pairs, in a file that says nothing of culling
    bool surplus_copies = false;
    std::size_t in_deep_stacks = 0;  // triangles
};

struct FoundPairs {
    std::vector<PartPair> pairs;
    LeftOut left_out;
};

// Pairing every two layers of a stack would take quadratic time, and tell the user nothing more.
constexpr std::size_t max_stacked_layers = 32;

FoundPairs find_pairs(const World& world, const PairSearch& search, const OnProgress& progress = {});

// The pairs of these parts that look different, even where they seem to be inside a closed solid.
std::vector<PartPair> find_hidden_pairs(const World& world, PairSearch search, std::set<PartNumbers> parts);

// The few that stand for a pair when it is measured: those likeliest to fight, for each cause of error.
std::vector<Contact> hardest_contacts(const World& world, const PartPair& pair);

FacePair faces_of(const World& world, const Contact& contact);

// Stacks of triangles with the very same corners. Pairing or drawing them all would take long, and tell the
// user nothing more.
constexpr std::size_t max_copies = 8;

// Triangles without an area are in neither list.
struct Copies {
    std::vector<std::uint32_t> kept;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> surplus;  // the first of a stack, and a copy
};

// The first of a stack is the one that can show the most, and that the user has not accepted.
Copies sort_out_copies(const World& world, const PairSearch& search);

}  // namespace mts

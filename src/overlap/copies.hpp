// Stacks of triangles with the very same corners. Pairing or drawing them all would take long, and tell the
// user nothing more.
#pragma once

#include "overlap/pairs.hpp"

namespace mts {

constexpr std::size_t max_copies = 8;

// Triangles without an area are in neither list.
struct Copies {
    std::vector<std::uint32_t> kept;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> surplus;  // the first of a stack, and a copy
};

// The first of a stack is the one that can show the most, and that the user has not accepted.
Copies sort_out_copies(const World& world, const PairSearch& search);

}  // namespace mts

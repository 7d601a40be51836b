#include "overlap/copies.hpp"

#include <algorithm>
#include <bit>

namespace mts {
namespace {

// Equal for copies, whichever corner they start from.
std::array<double, 9> place_key(const Triangle& triangle) {
    std::array<std::array<double, 3>, 3> corners{};
    for (std::size_t i = 0; i < 3; ++i)
        corners[i] = {triangle.points[i].x, triangle.points[i].y, triangle.points[i].z};
    std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
    return std::bit_cast<std::array<double, 9>>(corners);
}

}  // namespace

Copies sort_out_copies(const World& world, const PairSearch& search) {
    const std::vector<Triangle>& triangles = world.triangles();
    std::vector<std::uint32_t> order;
    for (std::uint32_t i = 0; i < triangles.size(); ++i) {
        if (triangles[i].area > 0) order.push_back(i);
    }
    std::vector<double> sums(triangles.size());  // quicker to compare, and nearly always enough
    for (const std::uint32_t i : order) {
        for (const double coordinate : place_key(triangles[i])) sums[i] = sums[i] * 1.37 + coordinate;
    }
    const auto rank = [&](std::uint32_t i) {
        return std::tuple(place_key(triangles[i]), bool{search.ignored[world.piece_of(i).part]},
                          !search.double_sided && !world.mesh_of(i).double_sided, i);
    };
    std::ranges::sort(order, [&](std::uint32_t a, std::uint32_t b) {
        return sums[a] != sums[b] ? sums[a] < sums[b] : rank(a) < rank(b);
    });
    Copies copies;
    for (std::size_t i = 0, first = 0; i < order.size(); ++i) {
        if (sums[order[i]] != sums[order[first]] ||
            place_key(triangles[order[i]]) != place_key(triangles[order[first]]))
            first = i;
        if (i - first < max_copies) {
            copies.kept.push_back(order[i]);
        } else {
            copies.surplus.emplace_back(order[first], order[i]);
        }
    }
    return copies;
}

}  // namespace mts

// Wald, "On fast Construction of SAH-based Bounding Volume Hierarchies", 2007.
#include "overlap/bvh.hpp"

namespace mts {
namespace {

constexpr std::uint32_t members_per_leaf = 3;
constexpr std::size_t bins = 12;

struct Bin {
    Box box;
    double count = 0;

    void add(const Bin& more) {
        box.add(more.box);
        count += more.count;
    }
    // A ray meets a box in proportion to its surface.
    double cost() const {
        const glm::dvec3 size = box.high - box.low;
        return count == 0 ? HUGE_VAL : count * (size.x * size.y + size.y * size.z + size.z * size.x);
    }
};

}  // namespace

Bvh::Bvh(const std::vector<Triangle>& triangles, std::vector<std::uint32_t> members)
    : members_(std::move(members)) {
    std::vector<Box> boxes(triangles.size());
    for (const std::uint32_t member : members_) boxes[member].add(triangles[member]);
    if (!members_.empty()) build(boxes, 0, static_cast<std::uint32_t>(members_.size()), 0);
}

void Bvh::build(const std::vector<Box>& boxes, std::uint32_t first, std::uint32_t count, std::size_t depth) {
    const std::span own(&members_[first], count);
    const std::size_t node = nodes_.size();
    nodes_.push_back({{}, first, count});
    Box spread;
    for (const std::uint32_t member : own) {
        nodes_[node].box.add(boxes[member]);
        spread.add({boxes[member].centre(), boxes[member].centre()});
    }
    if (count <= members_per_leaf) return;

    const auto bin_of = [&](std::uint32_t member, int axis) {
        const double share =
            (boxes[member].centre()[axis] - spread.low[axis]) / (spread.high[axis] - spread.low[axis]);
        return std::min(static_cast<std::size_t>(share * bins), bins - 1);
    };
    double least_cost = HUGE_VAL;
    std::size_t first_above = 0;
    // Halving from half of the depth on is enough for any number of members.
    for (int axis = 0; axis < 3 && depth < max_depth / 2; ++axis) {
        if (spread.low[axis] == spread.high[axis]) continue;
        std::array<Bin, bins> below{};
        for (const std::uint32_t member : own) below[bin_of(member, axis)].add({boxes[member], 1});
        std::array above = below;
        for (std::size_t i = 1; i < bins; ++i) {
            below[i].add(below[i - 1]);
            above[bins - 1 - i].add(above[bins - i]);
        }
        for (std::size_t i = 1; i < bins; ++i) {
            const double cost = below[i - 1].cost() + above[i].cost();
            if (cost < least_cost)
                std::tie(least_cost, nodes_[node].axis, first_above) = std::tie(cost, axis, i);
        }
    }
    // Stable, so that every standard library builds the same tree.
    const auto is_below = [&](std::uint32_t member) {
        return bin_of(member, nodes_[node].axis) < first_above;
    };
    const auto half = first_above == 0
                          ? count / 2
                          : static_cast<std::uint32_t>(
                                std::stable_partition(own.begin(), own.end(), is_below) - own.begin());
    build(boxes, first, half, depth + 1);
    nodes_[node].first = static_cast<std::uint32_t>(nodes_.size());
    nodes_[node].count = 0;
    build(boxes, first + half, count - half, depth + 1);
}

}  // namespace mts

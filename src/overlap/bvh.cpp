#include "overlap/bvh.hpp"

#include <algorithm>

namespace mts {
namespace {

constexpr std::uint32_t members_per_leaf = 4;

}  // namespace

void Box::add(const Triangle& triangle) {
    for (const glm::dvec3& point : triangle.points) {
        low = glm::min(low, point);
        high = glm::max(high, point);
    }
}

Bvh::Bvh(const std::vector<Triangle>& triangles, std::vector<std::uint32_t> members)
    : members_(std::move(members)) {
    std::vector<glm::dvec3> centres(triangles.size());
    for (const std::uint32_t member : members_)
        centres[member] =
            triangles[member].points[0] + triangles[member].points[1] + triangles[member].points[2];
    if (!members_.empty()) build(triangles, centres, 0, static_cast<std::uint32_t>(members_.size()));
}

// Halved at the median along the longest side, which bounds the depth.
void Bvh::build(const std::vector<Triangle>& triangles, const std::vector<glm::dvec3>& centres,
                std::uint32_t first, std::uint32_t count) {
    const std::span own(&members_[first], count);
    const std::size_t node = nodes_.size();
    nodes_.push_back({{}, first, count});
    if (count <= members_per_leaf) {
        for (const std::uint32_t member : own) nodes_[node].box.add(triangles[member]);
        return;
    }
    Box spread;
    for (const std::uint32_t member : own)
        spread = {glm::min(spread.low, centres[member]), glm::max(spread.high, centres[member])};
    const glm::dvec3 size = spread.high - spread.low;
    const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    // Ties are settled, so that every standard library builds the same tree.
    std::nth_element(own.begin(), own.begin() + count / 2, own.end(), [&](std::uint32_t a, std::uint32_t b) {
        return std::pair(centres[a][axis], a) < std::pair(centres[b][axis], b);
    });
    build(triangles, centres, first, count / 2);
    const auto second = static_cast<std::uint32_t>(nodes_.size());
    build(triangles, centres, first + count / 2, count - count / 2);
    const Box& a = nodes_[node + 1].box;
    const Box& b = nodes_[second].box;
    nodes_[node] = {{glm::min(a.low, b.low), glm::max(a.high, b.high)}, second, 0, axis};
}

void Bvh::sweep(const Sweep& sweep, const std::function<bool(std::uint32_t)>& visit) const {
    // Finite, so that no product is zero times infinity.
    const glm::dvec3 inverse = glm::clamp(1.0 / sweep.direction, -1e200, 1e200);
    const glm::dvec3 leading = sweep.origin + sweep.half_size;
    const glm::dvec3 trailing = sweep.origin - sweep.half_size;
    const auto touches = [&](const Box& box) {
        double enter = sweep.from;
        double leave = sweep.to;
        const auto narrow = [&](double a, double b) {
            enter = std::max(enter, std::min(a, b));
            leave = std::min(leave, std::max(a, b));
        };
        narrow((box.low.x - leading.x) * inverse.x, (box.high.x - trailing.x) * inverse.x);
        narrow((box.low.y - leading.y) * inverse.y, (box.high.y - trailing.y) * inverse.y);
        narrow((box.low.z - leading.z) * inverse.z, (box.high.z - trailing.z) * inverse.z);
        return enter <= leave;
    };
    std::array<std::uint32_t, 64> waiting{};
    for (std::size_t depth = nodes_.empty() ? 0 : 1; depth > 0;) {
        const std::uint32_t number = waiting[--depth];
        const Node& node = nodes_[number];
        if (!touches(node.box)) continue;
        if (node.count == 0) {
            const bool upwards = sweep.direction[node.axis] >= 0;
            waiting[depth++] = upwards ? node.first : number + 1;
            waiting[depth++] = upwards ? number + 1 : node.first;
        }
        for (std::uint32_t i = 0; i < node.count; ++i) {
            if (!visit(members_[node.first + i])) return;
        }
    }
}

}  // namespace mts

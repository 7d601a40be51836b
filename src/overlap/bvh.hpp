// A bounding volume hierarchy, for finding the triangles along a line.
//
// Neither Embree nor Boost's R-tree can sweep a box. Without that, a search along
// a tilted normal takes in thousands of a triangle's neighbours.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "overlap/overlap.hpp"

namespace mts {

struct Box {
    glm::dvec3 low{HUGE_VAL};
    glm::dvec3 high{-HUGE_VAL};

    void add(const Triangle& triangle);
    glm::dvec3 centre() const { return (low + high) / 2.0; }
    double diagonal() const { return glm::distance(low, high); }
};

// A box that moves along `direction`, from `from` times it to `to` times it. With no size it is a ray.
struct Sweep {
    glm::dvec3 origin;
    glm::dvec3 half_size;
    glm::dvec3 direction;
    double from;
    double to;
};

class Bvh {
public:
    // Of those triangles that `members` lists.
    Bvh(const std::vector<Triangle>& triangles, std::vector<std::uint32_t> members);

    // Calls `visit` for at least every member that the sweep touches, roughly in order, until it returns
    // false. It may shorten the sweep meanwhile.
    void sweep(const Sweep& sweep, const std::function<bool(std::uint32_t)>& visit) const;

    // Neighbours are near each other in it.
    const std::vector<std::uint32_t>& members() const { return members_; }

private:
    // A branch's first child follows it.
    struct Node {
        Box box;
        std::uint32_t first;  // member; or, if there are none, the second child
        std::uint32_t count;
        int axis = 0;  // of the split
    };

    void build(const std::vector<Triangle>& triangles, const std::vector<glm::dvec3>& centres,
               std::uint32_t first, std::uint32_t count);

    std::vector<std::uint32_t> members_;
    std::vector<Node> nodes_;
};

}  // namespace mts

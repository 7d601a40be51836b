// Whether a place is hidden inside a closed solid.
//
// Exported solids are seldom watertight edge for edge, so this asks rays. A room is not a solid: its walls
// face in.
#pragma once

#include <unordered_map>

#include "overlap/world.hpp"

namespace mts {

class Solids {
public:
    Solids(const World& world, const Bvh& tree, bool cut_outs_hide = false)
        : world_(world), tree_(tree), cut_outs_hide_(cut_outs_hide) {}

    // A point of an overlap on the triangle `front` that a viewer could see, if one is found. Faces within
    // `clearance` of it do not cover it.
    std::optional<glm::dvec3> visible_point(std::uint32_t front, const Overlap& overlap, double clearance);

    // How far a ray goes before it meets an opaque face.
    double free_distance(const glm::dvec3& origin, const glm::dvec3& direction, double most) const;

    // Whether nothing that is drawn hides the point from far away in this direction. A backdrop does not.
    bool is_seen_from_afar(const glm::dvec3& point, const glm::dvec3& direction, bool double_sided) const;

private:
    bool stops_rays(std::uint32_t triangle, const glm::dvec3& point) const;

    // Calls `visit(triangle, distance, is_exit)` for each opaque one on the ray. It returns how far the ray
    // is still to go.
    template <class Visit>
    void cast(const glm::dvec3& origin, const glm::dvec3& direction, double most, const Visit& visit) const;

    bool leaves_a_solid(const glm::dvec3& origin, const glm::dvec3& direction) const;
    // With a stride, only some of the rays are followed.
    bool is_inside(const glm::dvec3& point, const glm::dvec3& normal, int stride = 1) const;
    bool is_open_between(const glm::dvec3& from, const glm::dvec3& to) const;

    const World& world_;
    const Bvh& tree_;
    bool cut_outs_hide_;
    // For each side of a triangle, points over it and whether they are inside. Its centre comes first.
    std::unordered_map<std::size_t, std::vector<std::pair<glm::dvec3, bool>>> known_;
};

}  // namespace mts

// Where one triangle of a model lies over another. All of it is worked out in double.
#pragma once

#include <array>
#include <optional>
#include <span>

#include <glm/glm.hpp>

#include "core/fields.hpp"

namespace mts {

// Faces at a greater angle cross in a line, and do not fight over an area.
constexpr double max_parallel_degrees = 5;

// Where two faces cross, the line between them is jagged on any device. Only pixels this far from it count.
constexpr double pixels_from_crossing = 1.5;

// A triangle as its file has it.
struct Face {
    std::vector<glm::vec3> corners;
    glm::dmat4 transform{1};
    bool has_offset = false;
    MTS_FIELDS(corners, transform, has_offset)
};

struct FacePair {
    Face front;
    Face back;
    bool behind = false;  // the viewer sees the front one's back
    MTS_FIELDS(front, back, behind)
};

// A face in the world, anticlockwise from its front.
struct Triangle {
    Triangle(std::span<const glm::vec3> corners, const glm::dmat4& transform);
    explicit Triangle(const Face& face) : Triangle(face.corners, face.transform) {}

    double longest_edge() const;

    // As barycentric coordinates, in the order of `points`.
    glm::dvec3 weights_at(const glm::dvec3& point) const;

    std::array<glm::dvec3, 3> points;
    glm::dvec3 normal;
    double area;
    float vertex_rounding;  // how far float32 vertices may be from where the artist meant them
    float seam_width;       // the same with the rounding of its place; a narrower overlap is only a seam
    bool mirrored;
};

// A point on the front triangle, and how far behind it the other one is there.
struct OverlapCorner {
    glm::dvec3 point;
    double gap;
};

struct Overlap {
    std::span<const OverlapCorner> corners() const { return {storage.data(), size}; }
    OverlapCorner centre() const;
    OverlapCorner narrowest() const;
    OverlapCorner widest() const;

    // Spread evenly over the area, as the three go from 0 to 1.
    OverlapCorner at(double a, double b, double c) const;

    std::array<OverlapCorner, 10> storage;
    std::size_t size = 0;
    glm::dvec3 normal;  // towards the viewer
    double area = 0;
    double width = 0;  // of the largest circle in it, roughly
    double slope = 0;  // the gap that is gained in a unit of length
    bool coincident = false;
};

bool are_nearly_parallel(const Triangle& a, const Triangle& b);

// Whether they overlap by more than a seam, within `reach` on either side.
bool lie_close(const Triangle& a, const Triangle& b, double reach);

// The part of `front` that has `back` at most `reach` behind it. The viewer faces it, or is `behind` it.
std::optional<Overlap> find_overlap(const Triangle& front, const Triangle& back, bool behind, double reach);

// The same at any reach, and however narrow. A long, thin tail can make the whole narrower on average than a
// part of it.
std::optional<Overlap> whole_overlap(const Triangle& front, const Triangle& back, bool behind);

OverlapCorner mix(const OverlapCorner& from, const OverlapCorner& to, double share);

}  // namespace mts

// Everything that is drawn is an object: a triangle mesh, placed in eye space.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <glm/mat4x4.hpp>

#include "core/fields.hpp"

namespace mts {

// Where a cut-out's texture lets it cover.
struct CutOutMask {
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> covers;  // 0 or 255 for each texel, row by row from v = 0
    glm::bvec2 clamped{false};         // in u and v. If not, it repeats
    MTS_FIELDS(width, height, covers, clamped)
};

struct Mesh {
    Mesh(std::vector<glm::vec3> positions, std::vector<std::uint32_t> indices);

    std::vector<glm::vec3> positions;
    std::vector<std::uint32_t> indices;  // three a triangle
    glm::dvec3 centre;                   // of the bounding box
    glm::dvec3 extent;
    // Empty, or for each vertex the number of its triangle, and then its texture coordinates in a mask.
    std::vector<glm::vec3> tags;

    bool is_flat() const { return centre.z == 0 && extent.z == 0; }
};

using SharedMesh = std::shared_ptr<const Mesh>;

// The square from -0.5 to 0.5 in x and y, of `subdivisions` quads a side. Its vertices go row by row.
const SharedMesh& grid_mesh(int subdivisions);

// Three corners a triangle.
SharedMesh mesh_of_corners(std::vector<glm::vec3> corners);

// The triangles of both, in that order, and perhaps those of the first again.
SharedMesh joined(const Mesh& first, const Mesh& second, bool first_again);

// Which faces are not drawn, by the order of their corners on the screen.
enum class Culled { none, clockwise, anticlockwise };

struct Object {
    glm::dmat4 placement;  // from the mesh's own space
    SharedMesh mesh;
    glm::vec4 colour;
    bool decal = false;  // takes the polygon offset
    Culled culled = Culled::none;
    int first_number = 0;  // is added to the mesh's numbers
    const CutOutMask* mask = nullptr;
};

struct DepthSpan {
    double nearest;
    double farthest;
};

// Of the mesh's bounding box.
DepthSpan depth_span(const Object& object);

}  // namespace mts

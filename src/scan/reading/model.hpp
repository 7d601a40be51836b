// A user's model as plain data: what it takes to tell where its faces are, and whether two look alike.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include <glm/glm.hpp>

#include "core/fields.hpp"

namespace mts {

constexpr std::size_t max_model_bytes = std::size_t{1} << 30;  // of each of its files
constexpr std::size_t max_model_memory = std::size_t{4} << 30;
constexpr std::size_t max_model_triangles = 10'000'000;  // with every instance counted
constexpr std::size_t max_model_vertices = 3 * max_model_triangles;
constexpr std::size_t max_model_pieces = 2'000'000;

// Triangles of one material.
struct ModelMesh {
    std::vector<glm::vec3> positions;
    std::vector<std::uint32_t> indices;
    std::vector<glm::vec3> normals;  // empty, or one a vertex
    std::vector<float> paint;        // each vertex's colours and texture coordinates, as far as they show
    int material = -1;               // equal for equal looks; negative if the file does not say
    bool double_sided = false;
    bool see_through = false;
    MTS_FIELDS(positions, indices, normals, paint, material, double_sided, see_through)
};

// A mesh in one place.
struct Piece {
    std::uint32_t part = 0;
    std::uint32_t mesh = 0;
    glm::dmat4 transform{1};
    MTS_FIELDS(part, mesh, transform)
};

struct Model {
    Names parts;  // a part is all that has one name
    std::vector<ModelMesh> meshes;
    std::vector<Piece> pieces;
    std::map<std::string, std::string> camera;  // as settings; empty if it has none
    Names notes;
    MTS_FIELDS(parts, meshes, pieces, camera, notes)
};

}  // namespace mts

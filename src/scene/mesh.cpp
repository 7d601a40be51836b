#include "scene/mesh.hpp"

#include <map>
#include <numeric>

#include <glm/common.hpp>
#include <glm/geometric.hpp>

namespace mts {
namespace {

SharedMesh make_grid(std::uint32_t side) {
    std::vector<glm::vec3> positions;
    std::vector<std::uint32_t> indices;
    for (std::uint32_t y = 0; y <= side; ++y) {
        for (std::uint32_t x = 0; x <= side; ++x) {
            positions.emplace_back(glm::dvec2(x, y) / static_cast<double>(side) - 0.5, 0);
            const std::uint32_t low = y * (side + 1) + x;
            const std::uint32_t high = low + side + 1;
            if (x < side && y < side)
                indices.insert(indices.end(), {low, low + 1, high + 1, low, high + 1, high});
        }
    }
    return std::make_shared<const Mesh>(std::move(positions), std::move(indices));
}

}  // namespace

Mesh::Mesh(std::vector<glm::vec3> positions, std::vector<std::uint32_t> indices)
    : positions(std::move(positions)), indices(std::move(indices)) {
    glm::dvec3 low(this->positions.at(0));
    glm::dvec3 high = low;
    for (const glm::vec3& position : this->positions) {
        low = glm::min(low, glm::dvec3(position));
        high = glm::max(high, glm::dvec3(position));
    }
    centre = (low + high) / 2.0;
    extent = high - low;
}

const SharedMesh& grid_mesh(int subdivisions) {
    static std::map<int, SharedMesh> grids;
    SharedMesh& grid = grids[subdivisions];
    if (!grid) grid = make_grid(static_cast<std::uint32_t>(subdivisions));
    return grid;
}

SharedMesh mesh_of_corners(std::vector<glm::vec3> corners) {
    std::vector<std::uint32_t> indices(corners.size());
    std::iota(indices.begin(), indices.end(), 0);
    return std::make_shared<const Mesh>(std::move(corners), std::move(indices));
}

SharedMesh joined(const Mesh& first, const Mesh& second, bool first_again) {
    std::vector<glm::vec3> positions = first.positions;
    positions.insert(positions.end(), second.positions.begin(), second.positions.end());
    std::vector<std::uint32_t> indices = first.indices;
    for (const std::uint32_t index : second.indices)
        indices.push_back(index + static_cast<std::uint32_t>(first.positions.size()));
    if (first_again) indices.insert(indices.end(), first.indices.begin(), first.indices.end());
    return std::make_shared<const Mesh>(std::move(positions), std::move(indices));
}

DepthSpan depth_span(const Object& object) {
    const glm::dmat4& placement = object.placement;
    const glm::dvec3 z_row(placement[0].z, placement[1].z, placement[2].z);
    const double middle = -placement[3].z - glm::dot(z_row, object.mesh->centre);
    const double half = glm::dot(glm::abs(z_row), object.mesh->extent) / 2;
    return {middle - half, middle + half};
}

}  // namespace mts

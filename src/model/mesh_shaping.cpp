// Polygons into triangles, and skins into their pose.
#include <algorithm>

#include "core/error.hpp"
#include "model/model_builder.hpp"
#include "platform/workers.hpp"

namespace mts {
namespace {

constexpr std::size_t max_polygon_corners = 100'000;

}  // namespace

// Cuts off ears: corners that turn outwards and hold no other corner. A convex polygon becomes a fan from its
// first corner, as in most engines.
void add_polygon(ModelMesh& mesh, std::vector<std::uint32_t> corners) {
    require_at_most(corners.size(), max_polygon_corners, "corners in one face");
    for (const std::uint32_t corner : corners) {
        if (corner >= mesh.positions.size())
            throw InputError("a face uses vertex {}, and there are only {}", corner, mesh.positions.size());
    }
    const auto point = [&](std::size_t i) { return glm::dvec3(mesh.positions[corners[i % corners.size()]]); };
    glm::dvec3 normal(0);
    for (std::size_t i = 2; i < corners.size(); ++i)
        normal += glm::cross(point(i - 1) - point(0), point(i) - point(0));
    const auto turn = [&](std::size_t a, std::size_t b, std::size_t c) {
        return glm::dot(normal, glm::cross(point(b) - point(a), point(c) - point(a)));
    };
    const auto is_ear = [&](std::size_t i) {
        for (std::size_t other = i + 3; other < i + corners.size(); ++other) {
            const bool is_own =
                point(other) == point(i) || point(other) == point(i + 1) || point(other) == point(i + 2);
            if (!is_own && turn(i, i + 1, other) > 0 && turn(i + 1, i + 2, other) > 0 &&
                turn(i + 2, i, other) >= 0)
                return false;
        }
        return turn(i, i + 1, i + 2) >= 0;
    };
    for (std::size_t first = 0, misses = 0; corners.size() >= 3; heartbeat()) {
        // A polygon that crosses itself may have no ear.
        if (corners.size() > 3 && misses < corners.size() && !is_ear(first)) {
            first = (first + 1) % corners.size();
            ++misses;
            continue;
        }
        for (std::size_t i = first; i < first + 3; ++i) mesh.indices.push_back(corners[i % corners.size()]);
        const std::size_t tip = (first + 1) % corners.size();
        corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(tip));
        if (tip == 0) --first;
        if (misses <= corners.size()) misses = 0;
    }
}

void pose(ModelMesh& mesh, const std::vector<glm::dmat4>& joints, const std::vector<JointWeight>& weights) {
    std::vector<glm::dmat4> sums(mesh.positions.size(), glm::dmat4(0));
    for (const auto& [vertex, joint, weight] : weights) {
        if (weight == 0) continue;
        if (vertex >= sums.size() || joint >= joints.size())
            throw InputError("vertex {} follows joint {}, and its skin has only {}", vertex, joint,
                             joints.size());
        sums[vertex] += joints[joint] * weight;
    }
    for (std::size_t i = 0; i < sums.size(); ++i) {
        // The last element is the sum of the weights, which need not be 1.
        if (sums[i][3][3] == 0) continue;
        const glm::dmat4 matrix = sums[i] / sums[i][3][3];
        mesh.positions[i] = glm::dvec3(matrix * glm::dvec4(mesh.positions[i], 1));
        if (!mesh.normals.empty()) mesh.normals[i] = glm::dmat3(matrix) * glm::dvec3(mesh.normals[i]);
    }
}

}  // namespace mts

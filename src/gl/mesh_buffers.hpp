#pragma once

#include <optional>

#include "gl/handle.hpp"
#include "scene/camera.hpp"
#include "scene/mesh.hpp"

namespace mts {

// A mesh on the device.
class MeshBuffers {
public:
    explicit MeshBuffers(SharedMesh mesh);
    void draw() const;

    // Runs the program in use on each vertex of each instance, and returns what it captures. Nothing is
    // drawn. Throws Unsupported if the device's transform feedback fails.
    std::vector<glm::vec4> capture(const std::vector<Matrices>& instances) const;

    // Nothing else holds the mesh, so it cannot be drawn again.
    bool is_orphan() const { return mesh_.use_count() == 1; }

private:
    SharedMesh mesh_;
    VertexArray layout_;
    Buffer vertices_;
    Buffer indices_;
    std::optional<Buffer> tags_;
};

}  // namespace mts

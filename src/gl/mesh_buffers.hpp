#pragma once

#include <functional>

#include "gl/handle.hpp"
#include "scene/mesh.hpp"

namespace mts {

// A mesh on the device.
class MeshBuffers {
public:
    explicit MeshBuffers(SharedMesh mesh);
    void draw() const;

    // Runs the program in use on each vertex, `times` over, and returns what it captures. Nothing is
    // rasterised. `before` is called ahead of each run, to set its uniforms. Throws Unsupported if the driver
    // cannot.
    std::vector<glm::vec4> capture(std::size_t times, const std::function<void(std::size_t)>& before) const;

    // Nothing else holds the mesh, so it cannot be drawn again.
    bool is_orphan() const { return mesh_.use_count() == 1; }

private:
    SharedMesh mesh_;
    VertexArray layout_;
    Buffer vertices_;
    Buffer indices_;
};

}  // namespace mts

#pragma once

#include <functional>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>
#include <vector>

#include "gl/handle.hpp"

namespace mts {

// Row by row.
std::vector<glm::vec2> grid_corners(int subdivisions);

// A square from -0.5 to 0.5, of `subdivisions` quads a side.
class GridMesh {
public:
    explicit GridMesh(int subdivisions);
    void draw() const;

    // Runs the program in use on each corner, `times` over, and returns what it captures. Nothing is
    // rasterised. `before` is called ahead of each run, to set its uniforms.
    std::vector<glm::vec4> capture(std::size_t times, const std::function<void(std::size_t)>& before) const;

private:
    VertexArray layout_;
    Buffer vertices_;
    Buffer indices_;
    GLsizei corner_count_;
    GLsizei index_count_;
};

}  // namespace mts

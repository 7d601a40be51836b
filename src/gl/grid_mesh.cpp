#include "gl/grid_mesh.hpp"

#include <algorithm>

#include "gl/calls.hpp"

namespace mts {
namespace {

template <class T>
void upload(GLenum target, const Buffer& buffer, const std::vector<T>& data) {
    glBindBuffer(target, buffer.get());
    glBufferData(target, static_cast<GLsizeiptr>(data.size() * sizeof(T)), data.data(), GL_STATIC_DRAW);
}

}  // namespace

std::vector<glm::vec2> grid_corners(int subdivisions) {
    std::vector<glm::vec2> corners;
    for (int y = 0; y <= subdivisions; ++y) {
        for (int x = 0; x <= subdivisions; ++x)
            corners.emplace_back(glm::dvec2(x, y) / static_cast<double>(subdivisions) - 0.5);
    }
    return corners;
}

GridMesh::GridMesh(int subdivisions)
    : corner_count_((subdivisions + 1) * (subdivisions + 1)), index_count_(6 * subdivisions * subdivisions) {
    const auto side = static_cast<GLuint>(subdivisions);
    std::vector<GLuint> triangles;
    for (GLuint y = 0; y < side; ++y) {
        for (GLuint x = 0; x < side; ++x) {
            const GLuint low = y * (side + 1) + x;
            const GLuint high = low + side + 1;
            triangles.insert(triangles.end(), {low, low + 1, high + 1, low, high + 1, high});
        }
    }
    glBindVertexArray(layout_.get());
    upload(GL_ARRAY_BUFFER, vertices_, grid_corners(subdivisions));
    upload(GL_ELEMENT_ARRAY_BUFFER, indices_, triangles);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
}

std::vector<glm::vec4> GridMesh::capture(std::size_t times,
                                         const std::function<void(std::size_t)>& before) const {
    std::vector<glm::vec4> captured(times * static_cast<std::size_t>(corner_count_));
    const auto bytes = static_cast<GLsizeiptr>(captured.size() * sizeof(glm::vec4));
    const Buffer buffer;
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer.get());
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, bytes, nullptr, GL_STREAM_READ);
    glBindVertexArray(layout_.get());
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    for (std::size_t run = 0; run < times; ++run) {
        before(run);
        glDrawArrays(GL_POINTS, 0, corner_count_);
    }
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    const void* mapped = glMapBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, bytes, GL_MAP_READ_BIT);
    check_gl("capturing vertices");
    std::copy_n(static_cast<const glm::vec4*>(mapped), captured.size(), captured.begin());
    glUnmapBuffer(GL_TRANSFORM_FEEDBACK_BUFFER);
    return captured;
}

void GridMesh::draw() const {
    glBindVertexArray(layout_.get());
    glDrawElements(GL_TRIANGLES, index_count_, GL_UNSIGNED_INT, nullptr);
}

}  // namespace mts

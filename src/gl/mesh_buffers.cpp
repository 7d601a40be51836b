#include "gl/mesh_buffers.hpp"

#include <bit>

#include "gl/calls.hpp"
#include "gl/waiting.hpp"

namespace mts {
namespace {

template <class T>
void upload(GLenum target, const Buffer& buffer, const std::vector<T>& data) {
    glBindBuffer(target, buffer.get());
    glBufferData(target, static_cast<GLsizeiptr>(data.size() * sizeof(T)), data.data(), GL_STATIC_DRAW);
}

}  // namespace

MeshBuffers::MeshBuffers(SharedMesh mesh) : mesh_(std::move(mesh)) {
    glBindVertexArray(layout_.get());
    upload(GL_ARRAY_BUFFER, vertices_, mesh_->positions);
    upload(GL_ELEMENT_ARRAY_BUFFER, indices_, mesh_->indices);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
    if (mesh_->tags.empty()) return;
    upload(GL_ARRAY_BUFFER, tags_.emplace(), mesh_->tags);
    glEnableVertexAttribArray(1);
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
}

std::vector<glm::vec4> MeshBuffers::capture(const std::vector<Matrices>& instances) const {
    std::vector<glm::vec4> captured(instances.size() * mesh_->positions.size());
    const auto bytes = static_cast<GLsizeiptr>(captured.size() * sizeof(glm::vec4));
    check_gl("preparing to capture vertices");
    const Buffer buffer;
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer.get());
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, bytes, nullptr, GL_STREAM_READ);
    const VertexArray layout;
    const Buffer matrices;
    glBindVertexArray(layout.get());
    glBindBuffer(GL_ARRAY_BUFFER, vertices_.get());
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
    upload(GL_ARRAY_BUFFER, matrices, instances);
    for (GLuint column = 0; column < sizeof(Matrices) / sizeof(glm::vec4); ++column) {
        glEnableVertexAttribArray(1 + column);
        glVertexAttribPointer(1 + column, 4, GL_FLOAT, GL_FALSE, sizeof(Matrices),
                              std::bit_cast<const void*>(column * sizeof(glm::vec4)));
        glVertexAttribDivisor(1 + column, 1);
    }
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArraysInstanced(GL_POINTS, 0, static_cast<GLsizei>(mesh_->positions.size()),
                          static_cast<GLsizei>(instances.size()));
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    const auto require = [](bool worked) {
        const GLenum error = glGetError();
        if (error != GL_CONTEXT_LOST && (error != GL_NO_ERROR || !worked)) {
            drop_gl_errors();
            throw Unsupported("the device's transform feedback fails");
        }
        throw_gl_error(error, "capturing vertices");
    };
    require(true);
    await_device();
    require(copy_from(buffer, captured.data(), static_cast<std::size_t>(bytes)));
    return captured;
}

void MeshBuffers::draw() const {
    glBindVertexArray(layout_.get());
    glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(mesh_->indices.size()), GL_UNSIGNED_INT, nullptr);
}

}  // namespace mts

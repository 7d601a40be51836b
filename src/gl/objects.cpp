#include "gl/objects.hpp"

#include <glad/gl.h>

#include <array>
#include <bit>

#include "core/text.hpp"
#include "gl/calls.hpp"
#include "gl/waiting.hpp"

namespace mts {
namespace {

void require_success(GLuint object, GLenum status, PFNGLGETSHADERIVPROC get,
                     PFNGLGETSHADERINFOLOGPROC get_log) {
    GLint succeeded = GL_FALSE;
    get(object, status, &succeeded);
    if (succeeded == GL_TRUE) return;
    std::array<char, 4096> log{};
    get_log(object, log.size(), nullptr, log.data());
    throw CompileError("the shader does not compile. The driver says:\n" + std::string(trim(log.data())));
}

void attach(GLuint program, GLenum stage, const std::string& source) {
    const GLuint shader = glCreateShader(stage);
    glAttachShader(program, shader);
    glDeleteShader(shader);  // it now lives exactly as long as the program
    const char* text = source.c_str();
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    require_success(shader, GL_COMPILE_STATUS, glGetShaderiv, glGetShaderInfoLog);
}

template <class T>
void upload(GLenum target, const Buffer& buffer, const std::vector<T>& data) {
    glBindBuffer(target, buffer.get());
    glBufferData(target, static_cast<GLsizeiptr>(data.size() * sizeof(T)), data.data(), GL_STATIC_DRAW);
}

}  // namespace

// The lists are in the order of GlObject.
unsigned create_gl_object(GlObject kind) {
    if (kind == GlObject::program) return glCreateProgram();
    const PFNGLGENBUFFERSPROC generate[] = {glGenBuffers,     glGenFramebuffers,  nullptr,
                                            glGenQueries,     glGenRenderbuffers, glGenTextures,
                                            glGenVertexArrays};
    GLuint name = 0;
    generate[static_cast<int>(kind)](1, &name);
    return name;
}

void destroy_gl_object(GlObject kind, unsigned name) {
    if (kind == GlObject::program) return glDeleteProgram(name);
    const PFNGLDELETEBUFFERSPROC destroy[] = {glDeleteBuffers,     glDeleteFramebuffers,  nullptr,
                                              glDeleteQueries,     glDeleteRenderbuffers, glDeleteTextures,
                                              glDeleteVertexArrays};
    destroy[static_cast<int>(kind)](1, &name);
}

Program::Program(const std::string& vertex_source, const std::string& fragment_source,
                 bool capture_position) {
    attach(handle_.get(), GL_VERTEX_SHADER, vertex_source);
    attach(handle_.get(), GL_FRAGMENT_SHADER, fragment_source);
    const char* position = "gl_Position";
    if (capture_position) glTransformFeedbackVaryings(handle_.get(), 1, &position, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(handle_.get());
    require_success(handle_.get(), GL_LINK_STATUS, glGetProgramiv, glGetProgramInfoLog);
}

void Program::use() const { glUseProgram(handle_.get()); }

int Program::uniform(const char* name) const { return glGetUniformLocation(handle_.get(), name); }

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

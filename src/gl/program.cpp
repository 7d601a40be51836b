#include "gl/program.hpp"

#include <glad/gl.h>

#include <array>

#include "core/text.hpp"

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

}  // namespace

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

}  // namespace mts

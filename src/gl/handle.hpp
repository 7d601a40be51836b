// One move-only owner for every kind of GL object.
#pragma once

#include <glad/gl.h>

#include <utility>

namespace mts {

// The template takes the loader's function pointers by reference, since they are set only at run time.
template <auto& generate, auto& destroy>
class Handle {
public:
    Handle() { generate(1, &name_); }
    Handle(Handle&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(name_, other.name_);
        return *this;
    }
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;
    ~Handle() {
        if (name_ != 0) destroy(1, &name_);
    }

    GLuint get() const { return name_; }

private:
    GLuint name_ = 0;
};

inline void generate_program(GLsizei /*count*/, GLuint* name) { *name = glCreateProgram(); }
inline void destroy_program(GLsizei /*count*/, const GLuint* name) { glDeleteProgram(*name); }

using Buffer = Handle<glGenBuffers, glDeleteBuffers>;
using Framebuffer = Handle<glGenFramebuffers, glDeleteFramebuffers>;
using ProgramHandle = Handle<generate_program, destroy_program>;
using Query = Handle<glGenQueries, glDeleteQueries>;
using Renderbuffer = Handle<glGenRenderbuffers, glDeleteRenderbuffers>;
using Texture = Handle<glGenTextures, glDeleteTextures>;
using VertexArray = Handle<glGenVertexArrays, glDeleteVertexArrays>;

}  // namespace mts

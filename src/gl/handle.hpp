// One move-only owner for every kind of GL object. It names no GL type, so that holding one gives no way to
// call GL.
#pragma once

#include <utility>

namespace mts {

enum class GlObject { buffer, framebuffer, program, query, renderbuffer, texture, vertex_array };

unsigned create_gl_object(GlObject kind);
void destroy_gl_object(GlObject kind, unsigned name);

template <GlObject kind>
class Handle {
public:
    Handle() : name_(create_gl_object(kind)) {}
    Handle(Handle&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(name_, other.name_);
        return *this;
    }
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;
    ~Handle() {
        if (name_ != 0) destroy_gl_object(kind, name_);
    }

    unsigned get() const { return name_; }

private:
    unsigned name_;
};

using Buffer = Handle<GlObject::buffer>;
using Framebuffer = Handle<GlObject::framebuffer>;
using ProgramHandle = Handle<GlObject::program>;
using Query = Handle<GlObject::query>;
using Renderbuffer = Handle<GlObject::renderbuffer>;
using Texture = Handle<GlObject::texture>;
using VertexArray = Handle<GlObject::vertex_array>;

}  // namespace mts

// The GL objects that we keep. They name no GL type, so that holding one gives no way to call GL.
#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>

#include "core/image.hpp"
#include "depth/format.hpp"
#include "gl/device.hpp"
#include "scene/camera.hpp"
#include "scene/mesh.hpp"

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

// Holds the driver's log. Whose fault it is depends on who wrote the source, which only the caller knows.
struct CompileError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Program {
public:
    Program(const std::string& vertex_source, const std::string& fragment_source, bool capture_position);

    void use() const;
    int uniform(const char* name) const;

private:
    ProgramHandle handle_;
};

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

// An off-screen target. A window's own buffers are never measured, since their format is only a request.
class Target {
public:
    Target(const DeviceInfo& device, const Format& format, Size size, int samples);

    // Both framebuffers share one depth buffer. Limits all drawing and clearing to `area`.
    void bind(bool with_colour, const Rect& area) const;
    void limit_to(const Rect& area) const;

    // Averages the samples, if there are several.
    void read(const Rect& area, Image& image) const;
    // The same, through await_device().
    void read_in_turn(const Rect& area, Image& image) const;
    // Starts to copy these areas' pixels, one area after the other, and does not wait. await_device() and
    // finish_reading() must follow.
    Buffer start_reading(std::span<const Rect> areas) const;
    static void finish_reading(const Buffer& buffer, std::span<Pixel> pixels);

    // Pixels whose four bytes a shader has filled with the bits of a float.
    std::vector<float> read_floats(const Rect& area) const;

private:
    void read_into(const Rect& area, void* pixels) const;

    struct Resolve {
        Renderbuffer colour;
        Framebuffer framebuffer;
    };

    Size size_;
    Renderbuffer colour_;
    Renderbuffer depth_;
    Framebuffer colour_and_depth_;
    Framebuffer depth_only_;
    std::optional<Resolve> resolve_;
};

}  // namespace mts

#include "gl/objects.hpp"

#include <algorithm>
#include <bit>

#include <fmt/format.h>

#include "core/error.hpp"
#include "gl/calls.hpp"
#include "gl/waiting.hpp"

namespace mts {
namespace {

GLenum internal_format(const Format& format) {
    if (format.floating) return format.stencil ? GL_DEPTH32F_STENCIL8 : GL_DEPTH_COMPONENT32F;
    if (format.stencil) return GL_DEPTH24_STENCIL8;
    return format.bits == 16   ? GL_DEPTH_COMPONENT16
           : format.bits == 24 ? GL_DEPTH_COMPONENT24
                               : GL_DEPTH_COMPONENT32;
}

void allocate(const Renderbuffer& buffer, GLenum format, Size size, int samples, const std::string& name) {
    glBindRenderbuffer(GL_RENDERBUFFER, buffer.get());
    const int asked = samples > 1 ? samples : 0;
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, asked, format, size.width, size.height);
    const GLenum error = glGetError();
    if (error == GL_INVALID_ENUM || error == GL_INVALID_OPERATION) {
        throw Unsupported(fmt::format("the device has no {} buffer{}", name,
                                      asked ? fmt::format(" of {} samples", asked) : ""));
    }
    throw_gl_error(error, "allocating a render target");
    GLint given = 0;
    glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_SAMPLES, &given);
    if (given != asked)
        throw Unsupported(fmt::format("the device gives {} samples when asked for {}", given, samples));
}

void attach(const Framebuffer& framebuffer, GLenum point, const Renderbuffer& buffer) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.get());
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, buffer.get());
}

void fit(Image& image, const Rect& area) {
    std::tie(image.width, image.height) = std::tie(area.width, area.height);
    image.pixels.resize(static_cast<std::size_t>(area.area()));
}

}  // namespace

Target::Target(const DeviceInfo& device, const Format& format, Size size, int samples) : size_(size) {
    if (std::max(size.width, size.height) > device.max_viewport) {
        throw Unsupported(
            fmt::format("the device's viewport is at most {} pixels a side", device.max_viewport));
    }
    if (samples > device.max_samples)
        throw Unsupported(fmt::format("the device has at most {} samples a pixel", device.max_samples));
    check_gl("preparing a render target");
    allocate(colour_, GL_RGBA8, size, samples, "RGBA8");
    allocate(depth_, internal_format(format), size, samples, format.name);
    attach(colour_and_depth_, GL_COLOR_ATTACHMENT0, colour_);
    for (const Framebuffer* framebuffer : {&colour_and_depth_, &depth_only_}) {
        attach(*framebuffer, format.stencil ? GL_DEPTH_STENCIL_ATTACHMENT : GL_DEPTH_ATTACHMENT, depth_);
        if (framebuffer == &depth_only_) {
            const GLenum none = GL_NONE;
            glDrawBuffers(1, &none);
            glReadBuffer(none);
        }
        if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
            throw Unsupported(fmt::format("the device cannot render to {}", format.name));
        }
    }
    if (samples > 1) {
        resolve_.emplace();
        allocate(resolve_->colour, GL_RGBA8, size, 1, "RGBA8");
        attach(resolve_->framebuffer, GL_COLOR_ATTACHMENT0, resolve_->colour);
    }
    check_gl("creating a render target");
}

void Target::bind(bool with_colour, const Rect& area) const {
    glBindFramebuffer(GL_FRAMEBUFFER, (with_colour ? colour_and_depth_ : depth_only_).get());
    glViewport(0, 0, size_.width, size_.height);
    limit_to(area);
}

void Target::limit_to(const Rect& area) const {
    glScissor(area.x, area.y, area.width, area.height);
    set_enabled(GL_SCISSOR_TEST, area != Rect{0, 0, size_.width, size_.height});
}

void Target::read_into(const Rect& area, void* pixels) const {
    if (resolve_) {
        const int right = area.x + area.width;
        const int top = area.y + area.height;
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolve_->framebuffer.get());
        glBlitFramebuffer(area.x, area.y, right, top, area.x, area.y, right, top, GL_COLOR_BUFFER_BIT,
                          GL_NEAREST);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, resolve_->framebuffer.get());
    }
    glReadPixels(area.x, area.y, area.width, area.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    if (resolve_) glBindFramebuffer(GL_FRAMEBUFFER, colour_and_depth_.get());
    check_gl("reading pixels back");
}

void Target::read(const Rect& area, Image& image) const {
    fit(image, area);
    count_wait();
    read_into(area, image.pixels.data());
}

Buffer Target::start_reading(std::span<const Rect> areas) const {
    const auto bytes_of = [](const Rect& area) {
        return static_cast<GLsizeiptr>(sizeof(Pixel)) * area.area();
    };
    GLsizeiptr size = 0;
    for (const Rect& area : areas) size += bytes_of(area);
    Buffer buffer;
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer.get());
    glBufferData(GL_PIXEL_PACK_BUFFER, size, nullptr, GL_STREAM_READ);
    GLsizeiptr offset = 0;
    for (const Rect& area : areas) {
        read_into(area, std::bit_cast<void*>(offset));
        offset += bytes_of(area);
    }
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    return buffer;
}

void Target::finish_reading(const Buffer& buffer, std::span<Pixel> pixels) {
    if (copy_from(buffer, pixels.data(), pixels.size_bytes())) return;
    check_gl("reading pixels back");
    throw EnvironmentError("the driver lost the pixels that were read back; try --method readback");
}

void Target::read_in_turn(const Rect& area, Image& image) const {
    if (!in_turns()) return read(area, image);
    const Buffer buffer = start_reading({&area, 1});
    await_device();
    fit(image, area);
    finish_reading(buffer, image.pixels);
}

std::vector<float> Target::read_floats(const Rect& area) const {
    Image bytes;
    read(area, bytes);
    std::vector<float> values;
    values.reserve(bytes.pixels.size());
    for (const Pixel& pixel : bytes.pixels) values.push_back(std::bit_cast<float>(pixel));
    return values;
}

}  // namespace mts

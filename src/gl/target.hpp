// An off-screen target. A window's own buffers are never measured, since their format is only a request.
#pragma once

#include <optional>
#include <span>

#include "core/image.hpp"
#include "depth/format.hpp"
#include "gl/device.hpp"
#include "gl/handle.hpp"
#include "scene/scene_setup.hpp"

namespace mts {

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

// An off-screen target. A window's own buffers are never measured, since their format is only a request.
#pragma once

#include <optional>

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
    // A pixel whose four bytes a shader has filled with the bits of a float.
    float read_float(int x, int y) const;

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

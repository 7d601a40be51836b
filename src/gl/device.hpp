// A device and its limits, as plain data.
#pragma once

#include <stdexcept>

#include "core/error.hpp"
#include "core/fields.hpp"

namespace mts {

MTS_ENUM(ContextKind, auto_, egl, glfw)

MTS_ENUM(AnglePlatform, swiftshader, vulkan, d3d11, metal, gl)

// Which EGL to load. It runs code, so it comes from the command line only.
struct EglChoice {
    std::string folder;  // empty for the system's
    std::optional<AnglePlatform> platform;
    MTS_FIELDS(folder, platform)

    // As on a command line, each with a space before it.
    std::string flags() const;
};

struct DeviceAddress {
    ContextKind kind = ContextKind::egl;
    int index = 0;  // among EGL's devices
    EglChoice egl{};
    MTS_FIELDS(kind, index, egl)
};

struct DeviceInfo {
    std::string renderer;
    std::string vendor;
    std::string driver;  // GL_VERSION, which is where drivers give their own version
    bool software = false;
    bool es = false;
    bool clip_control = false;
    bool conservative_depth = false;
    bool timer_queries = false;
    int max_samples = 1;
    int max_viewport = 0;
    MTS_FIELDS(renderer, vendor, driver, software, es, clip_control, conservative_depth, timer_queries,
               max_samples, max_viewport)
};

bool is_software_renderer(std::string_view renderer);

// Of the current context.
DeviceInfo query_device(bool es);

}  // namespace mts

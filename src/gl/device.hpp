// A device and its limits, as plain data.
#pragma once

#include "core/fields.hpp"

namespace mts {

MTS_ENUM(ContextKind, auto_, egl, glfw)

struct DeviceAddress {
    ContextKind kind = ContextKind::egl;
    int index = 0;  // among EGL's devices
    MTS_FIELDS(kind, index)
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

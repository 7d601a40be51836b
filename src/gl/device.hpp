// A device and its limits, as plain data.
#pragma once

#include <string>

#include "core/record.hpp"

namespace mts {

enum class ContextKind { automatic, egl, glfw };

struct DeviceAddress {
    ContextKind kind = ContextKind::egl;
    int index = 0;  // among EGL's devices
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
    int max_size = 0;
};

bool is_software_renderer(std::string_view renderer);

// Of the current context.
DeviceInfo query_device(bool es);

}  // namespace mts

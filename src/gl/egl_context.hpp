// Contexts with no display at all. A build without EGL links no_egl.cpp in place of egl_context.cpp.
#pragma once

#include "gl/context.hpp"

namespace mts {

// At least 1, so that opening device 0 says why there is none.
int egl_device_count(const EglChoice& choice);

std::unique_ptr<Context> open_egl_context(const DeviceAddress& address, bool es);

}  // namespace mts

// The window systems, behind one small interface. A process has one context at a time.
#pragma once

#include <memory>
#include <vector>

#include "gl/device.hpp"

namespace mts {

// Current, with its functions loaded, for as long as it lives.
class Context {
public:
    Context() = default;
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;
    virtual ~Context() = default;
};

// OpenGL 3.3 core or OpenGL ES 3.0, or anything later.
std::unique_ptr<Context> open_context(const DeviceAddress& address, bool es);

// EGL's devices, then the desktop's. Not all of them need open.
std::vector<DeviceAddress> device_addresses(ContextKind kind, const EglChoice& egl);

using GlFunction = void (*)();
void load_gl(GlFunction (*find)(const char*), bool es);

}  // namespace mts

// The window systems, behind one small interface. A process has one context at a time.
#pragma once

#include <memory>
#include <vector>

#include "gl/device.hpp"

struct GLFWwindow;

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

// A GLFW window and its context: hidden for measuring, shown for the viewer.
struct WindowRequest {
    bool es = false;
    bool visible = false;
    int width = 64;
    int height = 64;
};

class Window final : public Context {
public:
    explicit Window(const WindowRequest& request);

    GLFWwindow* handle() const { return window_.get(); }

private:
    // Ending GLFW also destroys the window.
    std::unique_ptr<GLFWwindow, void (*)(GLFWwindow*)> window_;
};

// Contexts with no display at all. A build without EGL links no_egl.cpp in place of egl_context.cpp.

// At least 1, so that opening device 0 says why there is none.
int egl_device_count(const EglChoice& choice);

std::unique_ptr<Context> open_egl_context(const DeviceAddress& address, bool es);

}  // namespace mts

// A GLFW window and its context: hidden for measuring, shown for the viewer.
#pragma once

#include "gl/context.hpp"

struct GLFWwindow;

namespace mts {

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

}  // namespace mts

#include "gl/context.hpp"

#include <GLFW/glfw3.h>
#include <glad/gl.h>

#include <cstdlib>

#include "core/error.hpp"

namespace mts {
namespace {

[[noreturn]] void throw_glfw_error(const char* step) {
    const char* description = nullptr;
    glfwGetError(&description);
    const std::string cause = description != nullptr ? description : "GLFW gives no reason";
    glfwTerminate();
    throw EnvironmentError("cannot {}: {}", step, cause);
}

GLFWwindow* create_window(const WindowRequest& request) {
#if defined(__linux__) && defined(GLFW_PLATFORM)
    // GLFW 3.4 tries Wayland first, whose library prints an error of its own where there can be no socket.
    if (std::getenv("XDG_RUNTIME_DIR") == nullptr && std::getenv("WAYLAND_DISPLAY") == nullptr)
        glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_X11);
#endif
    if (glfwInit() == GLFW_FALSE) throw_glfw_error("reach a display");
    glfwWindowHint(GLFW_VISIBLE, request.visible ? GLFW_TRUE : GLFW_FALSE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    glfwWindowHint(GLFW_CLIENT_API, request.es ? GLFW_OPENGL_ES_API : GLFW_OPENGL_API);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, request.es ? 0 : 3);
    if (!request.es) {
        glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
        glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);  // macOS has no core profile without it
    }
    for (const int robustness : {GLFW_LOSE_CONTEXT_ON_RESET, GLFW_NO_ROBUSTNESS}) {
        glfwWindowHint(GLFW_CONTEXT_ROBUSTNESS, robustness);
        if (GLFWwindow* window = glfwCreateWindow(request.width, request.height, "mts", nullptr, nullptr))
            return window;
    }
    throw_glfw_error("open a window");
}

}  // namespace

std::unique_ptr<Context> open_context(const DeviceAddress& address, bool es) {
    if (address.kind == ContextKind::glfw) return std::make_unique<Window>(WindowRequest{.es = es});
    return open_egl_context(address, es);
}

std::vector<DeviceAddress> device_addresses(ContextKind kind, const EglChoice& egl) {
    std::vector<DeviceAddress> addresses;
    if (kind != ContextKind::glfw) {
        for (int i = 0, count = egl_device_count(egl); i < count; ++i)
            addresses.push_back({ContextKind::egl, i, egl});
    }
    if (kind != ContextKind::egl) addresses.push_back({ContextKind::glfw, 0});
    return addresses;
}

void load_gl(GlFunction (*find)(const char*), bool es) {
    const int version = es ? gladLoadGLES2(find) : gladLoadGL(find);
    if (version < (es ? GLAD_MAKE_VERSION(3, 0) : GLAD_MAKE_VERSION(3, 3))) {
        throw EnvironmentError("the driver offers less than {}", es ? "OpenGL ES 3.0" : "OpenGL 3.3");
    }
}

Window::Window(const WindowRequest& request)
    : window_(create_window(request), [](GLFWwindow*) { glfwTerminate(); }) {
    glfwMakeContextCurrent(handle());
    load_gl(glfwGetProcAddress, request.es);
}

}  // namespace mts

#include "gl/context.hpp"

#include <glad/gl.h>

#include "core/error.hpp"
#include "gl/egl_context.hpp"
#include "gl/window.hpp"

namespace mts {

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

}  // namespace mts

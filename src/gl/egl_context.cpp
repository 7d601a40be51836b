#include "gl/egl_context.hpp"

#include <glad/egl.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"

namespace mts {
namespace {

bool load_client() {
    static const bool loaded = gladLoaderLoadEGL(EGL_NO_DISPLAY) != 0;
    return loaded;
}

bool has_extension(EGLDisplay display, std::string_view name) {
    const char* list = eglQueryString(display, EGL_EXTENSIONS);
    return list != nullptr && contains(split(list, ' '), name);
}

std::vector<EGLDeviceEXT> egl_devices() {
    if (!load_client() || !has_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device") || !eglQueryDevicesEXT)
        return {};
    EGLint count = 0;
    if (eglQueryDevicesEXT(0, nullptr, &count) == EGL_FALSE || count == 0) return {};
    std::vector<EGLDeviceEXT> devices(static_cast<std::size_t>(count));
    eglQueryDevicesEXT(count, devices.data(), &count);
    devices.resize(static_cast<std::size_t>(count));
    return devices;
}

[[noreturn]] void fail(const char* step) {
    throw EnvironmentError("{} failed with EGL error {:#x}", step, eglGetError());
}

EGLDisplay open_display(int device) {
    if (!load_client()) throw EnvironmentError("libEGL cannot be loaded, or has no driver");
    const std::vector<EGLDeviceEXT> devices = egl_devices();
    EGLDisplay display = EGL_NO_DISPLAY;
    if (static_cast<std::size_t>(device) < devices.size()) {
        display = eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, devices[static_cast<std::size_t>(device)],
                                           nullptr);
    } else if (has_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless")) {
        display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    } else {
        display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    }
    if (display == EGL_NO_DISPLAY) throw EnvironmentError("EGL has no driver for this machine");
    if (eglInitialize(display, nullptr, nullptr) == EGL_FALSE) fail("eglInitialize");
    // Only an initialised display tells the loader its version.
    if (gladLoaderLoadEGL(display) < GLAD_MAKE_VERSION(1, 4)) throw EnvironmentError("EGL is older than 1.4");
    return display;
}

EGLContext create_context(EGLDisplay display, bool es) {
    if (eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) == EGL_FALSE) fail("eglBindAPI");
    const std::vector<EGLint> wanted = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE,
                                        es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT, EGL_NONE};
    EGLConfig config = nullptr;
    EGLint count = 0;
    if (eglChooseConfig(display, wanted.data(), &config, 1, &count) == EGL_FALSE || count == 0)
        fail("eglChooseConfig");

    // Asked for first, because without it a GPU reset can turn queries into nonsense and raise no error.
    for (const bool report_resets : {true, false}) {
        std::vector<EGLint> attributes = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION,
                                          es ? 0 : 3};
        if (!es)
            attributes.insert(attributes.end(),
                              {EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT});
        if (report_resets) {
            attributes.insert(attributes.end(),
                              {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET});
        }
        attributes.push_back(EGL_NONE);
        if (EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, attributes.data()))
            return context;
    }
    fail(es ? "creating an OpenGL ES 3.0 context" : "creating an OpenGL 3.3 core context");
}

// The display is left initialised: EGL shares it within a process, and does not count its users.
class EglContext final : public Context {
public:
    EglContext(int device, bool es)
        : display_(open_display(device)), context_(create_context(display_, es)) {}
    ~EglContext() override {
        eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroyContext(display_, context_);
    }

    void make_current() {
        if (eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) == EGL_FALSE)
            fail("eglMakeCurrent without a surface");
    }

private:
    EGLDisplay display_;
    EGLContext context_;
};

}  // namespace

int egl_device_count() { return std::max(1, static_cast<int>(egl_devices().size())); }

std::unique_ptr<Context> open_egl_context(int device, bool es) {
    auto context = std::make_unique<EglContext>(device, es);
    context->make_current();
    load_gl(eglGetProcAddress, es);
    return context;
}

}  // namespace mts

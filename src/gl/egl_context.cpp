#include "gl/context.hpp"

#include <glad/egl.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"
#include "platform/files.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

struct Libraries {
    std::optional<SharedLibrary> egl;
    std::optional<SharedLibrary> gl;
    std::string error;
};

// A process loads one EGL.
Libraries libraries;

GLADapiproc find_egl(const char* name) {
    const auto exported = libraries.egl->find(name);
    const auto find_extension =
        reinterpret_cast<PFNEGLGETPROCADDRESSPROC>(libraries.egl->find("eglGetProcAddress"));
    return exported != nullptr || find_extension == nullptr ? exported : find_extension(name);
}

GLADapiproc find_gl(const char* name) {
    const auto exported = libraries.gl ? libraries.gl->find(name) : nullptr;
    return exported != nullptr ? exported : eglGetProcAddress(name);
}

std::optional<SharedLibrary> load_egl(const std::string& folder) {
    return SharedLibrary::load(folder, library_names("EGL", 1), libraries.error);
}

// A container may have a driver, but neither the loader nor the vendor file that names the driver to it. The
// download has both in this folder, and they come after the system's.
std::optional<SharedLibrary> load_system_egl() {
    const std::string ours = path_from(folder_of(folder_of(program_path())), "lib/mts/egl");
    if (!is_folder(ours)) return load_egl("");
    const std::string usual =
        "/etc/glvnd/egl_vendor.d:/usr/share/glvnd/egl_vendor.d:/usr/local/nvidia/share/glvnd/egl_vendor.d:";
    set_default_environment("__EGL_VENDOR_LIBRARY_DIRS", (usual + ours).c_str());
    const auto system = load_egl("");
    return system ? system : load_egl(ours);
}

bool load_client(const EglChoice& choice) {
    if (!libraries.egl)
        libraries.egl = choice.folder.empty() ? load_system_egl() : load_egl(absolute_path(choice.folder));
    static const bool loaded = libraries.egl && gladLoadEGL(EGL_NO_DISPLAY, find_egl) != 0;
    return loaded;
}

bool has_extension(EGLDisplay display, std::string_view name) {
    const char* list = eglQueryString(display, EGL_EXTENSIONS);
    return list != nullptr && contains(split(list, ' '), name);
}

bool is_angle() { return has_extension(EGL_NO_DISPLAY, "EGL_ANGLE_platform_angle"); }

std::vector<EGLDeviceEXT> egl_devices() {
    if (is_angle() || !has_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device") || !eglQueryDevicesEXT)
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

// The numbers are those of EGL_ANGLE_platform_angle and its companions, which are not in Khronos's registry.
EGLDisplay angle_display(AnglePlatform platform) {
    constexpr EGLenum platform_angle = 0x3202;
    constexpr EGLint type = 0x3203;
    constexpr EGLint device_type = 0x3209;
    constexpr EGLint vulkan = 0x3450;
    const std::vector<std::vector<EGLint>> by_platform = {{type, vulkan, device_type, 0x3487, EGL_NONE},
                                                          {type, vulkan, EGL_NONE},
                                                          {type, 0x3208, EGL_NONE},
                                                          {type, 0x3489, EGL_NONE},
                                                          {type, 0x320D, EGL_NONE}};
    if (!is_angle())
        throw EnvironmentError(
            "--angle-platform needs ANGLE, and this EGL is another; add --egl-library with ANGLE's folder");
    EGLDisplay display = eglGetPlatformDisplayEXT(platform_angle, nullptr,
                                                  by_platform[static_cast<std::size_t>(platform)].data());
    if (display == EGL_NO_DISPLAY)
        throw EnvironmentError("this ANGLE has no {} platform; try another --angle-platform",
                               name_of(platform));
    return display;
}

EGLDisplay open_display(const DeviceAddress& address) {
    if (!load_client(address.egl))
        throw EnvironmentError("{}", libraries.egl ? "EGL has no driver for this machine"
                                                   : "libEGL cannot be loaded: " + libraries.error);
    const int device = address.index;
    const std::vector<EGLDeviceEXT> devices = egl_devices();
    EGLDisplay display = EGL_NO_DISPLAY;
    if (address.egl.platform) {
        display = angle_display(*address.egl.platform);
    } else if (static_cast<std::size_t>(device) < devices.size()) {
        display = eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, devices[static_cast<std::size_t>(device)],
                                           nullptr);
    } else if (!is_angle() && has_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless")) {
        display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    } else {
        display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    }
    if (display == EGL_NO_DISPLAY) throw EnvironmentError("EGL has no driver for this machine");
    if (eglInitialize(display, nullptr, nullptr) == EGL_FALSE) fail("eglInitialize");
    // Only an initialised display tells the loader its version.
    if (gladLoadEGL(display, find_egl) < GLAD_MAKE_VERSION(1, 4))
        throw EnvironmentError("EGL is older than 1.4");
    return display;
}

bool needs_a_surface(EGLDisplay display) { return !has_extension(display, "EGL_KHR_surfaceless_context"); }

EGLConfig choose_config(EGLDisplay display, bool es) {
    if (eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) == EGL_FALSE) fail("eglBindAPI");
    const std::vector<EGLint> wanted = {EGL_SURFACE_TYPE, needs_a_surface(display) ? EGL_PBUFFER_BIT : 0,
                                        EGL_RENDERABLE_TYPE, es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT,
                                        EGL_NONE};
    EGLConfig config = nullptr;
    EGLint count = 0;
    if (eglChooseConfig(display, wanted.data(), &config, 1, &count) == EGL_FALSE || count == 0)
        fail("eglChooseConfig");
    return config;
}

EGLContext create_context(EGLDisplay display, EGLConfig config, bool es) {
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
    EglContext(const DeviceAddress& address, bool es)
        : display_(open_display(address)),
          config_(choose_config(display_, es)),
          context_(create_context(display_, config_, es)) {}
    ~EglContext() override {
        eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroyContext(display_, context_);
        if (surface_ != EGL_NO_SURFACE) eglDestroySurface(display_, surface_);
    }

    // Before EGL 1.5, eglGetProcAddress need not give core functions.
    bool finds_core_functions() const {
        return GLAD_EGL_VERSION_1_5 != 0 || has_extension(display_, "EGL_KHR_get_all_proc_addresses") ||
               has_extension(EGL_NO_DISPLAY, "EGL_KHR_client_get_all_proc_addresses");
    }

    void make_current() {
        const std::vector<EGLint> one_pixel = {EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_NONE};
        if (needs_a_surface(display_))
            surface_ = eglCreatePbufferSurface(display_, config_, one_pixel.data());
        if (eglMakeCurrent(display_, surface_, surface_, context_) == EGL_FALSE) fail("eglMakeCurrent");
    }

private:
    EGLDisplay display_;
    EGLConfig config_;
    EGLContext context_;
    EGLSurface surface_ = EGL_NO_SURFACE;
};

}  // namespace

int egl_device_count(const EglChoice& choice) {
    return load_client(choice) ? std::max(1, static_cast<int>(egl_devices().size())) : 1;
}

std::unique_ptr<Context> open_egl_context(const DeviceAddress& address, bool es) {
    auto context = std::make_unique<EglContext>(address, es);
    context->make_current();
    if (!context->finds_core_functions()) {
        libraries.gl =
            SharedLibrary::load(absolute_path(address.egl.folder),
                                es ? library_names("GLESv2", 2) : library_names("GL", 1), libraries.error);
    }
    load_gl(find_gl, es);
    return context;
}

}  // namespace mts

#include "gl/device.hpp"

#include <glad/gl.h>

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace mts {
namespace {

std::string gl_string(GLenum name) {
    const auto* text = reinterpret_cast<const char*>(glGetString(name));
    return text == nullptr ? "" : std::string(trim(text));
}

int gl_integer(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

}  // namespace

std::string EglChoice::flags() const {
    return (folder.empty() ? "" : " --egl-library " + shell_quote(folder)) +
           (platform ? " --angle-platform " + name_of(*platform) : "");
}

bool is_software_renderer(std::string_view renderer) {
    const std::string name = lower(renderer);
    const Names marks = {"llvmpipe",    "softpipe", "lavapipe",     "swrast",
                         "swiftshader", "software", "basic render", "gdi generic"};
    return std::any_of(marks.begin(), marks.end(),
                       [&](const auto& mark) { return name.find(mark) != std::string::npos; });
}

DeviceInfo query_device(bool es) {
    DeviceInfo info{gl_string(GL_RENDERER), gl_string(GL_VENDOR), gl_string(GL_VERSION)};
    info.software = is_software_renderer(info.renderer);
    info.es = es;
    info.clip_control =
        es ? GLAD_GL_EXT_clip_control != 0 : GLAD_GL_VERSION_4_5 != 0 || GLAD_GL_ARB_clip_control != 0;
    info.conservative_depth = es ? GLAD_GL_EXT_conservative_depth != 0 : GLAD_GL_ARB_conservative_depth != 0;
    info.timer_queries = !es;
    info.max_samples = std::max(1, gl_integer(GL_MAX_SAMPLES));
    std::array<GLint, 2> viewport{};
    glGetIntegerv(GL_MAX_VIEWPORT_DIMS, viewport.data());
    info.max_viewport = std::min({gl_integer(GL_MAX_RENDERBUFFER_SIZE), viewport[0], viewport[1]});
    return info;
}

}  // namespace mts

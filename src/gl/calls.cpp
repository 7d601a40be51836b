#include "gl/calls.hpp"

#include <cstring>

#include "core/error.hpp"
#include "gl/waiting.hpp"
#include "platform/workers.hpp"

namespace mts {

void check_gl(const char* step) {
    // After a soft reset radeonsi raises no error, and the frames that it lost would read as clean.
    const auto reset_status = glGetGraphicsResetStatus      ? glGetGraphicsResetStatus
                              : glGetGraphicsResetStatusARB ? glGetGraphicsResetStatusARB
                                                            : glGetGraphicsResetStatusEXT;
    const bool was_reset = reset_status != nullptr && reset_status() != GL_NO_ERROR;
    throw_gl_error(was_reset ? GL_CONTEXT_LOST : glGetError(), step);
}

void throw_gl_error(GLenum error, const char* step) {
    if (error == GL_CONTEXT_LOST) {
        throw EnvironmentError("the device was lost while {}; check the system log for a GPU reset", step);
    }
    if (error == GL_OUT_OF_MEMORY) {
        throw EnvironmentError(
            "the device ran out of memory while {}; use a smaller viewport or fewer --jobs", step);
    }
    if (error != GL_NO_ERROR) {
        throw EnvironmentError(
            "GL error {:#x} while {}; update the driver, or try another --device or --context", error, step);
    }
    heartbeat();
}

void drop_gl_errors() {
    for (GLenum error = glGetError(); error != GL_NO_ERROR && error != GL_CONTEXT_LOST;) error = glGetError();
}

void set_clip_range(const DeviceInfo& device, bool zero_to_one) {
    if (!device.clip_control) return;
    (device.es ? glClipControlEXT : glClipControl)(GL_LOWER_LEFT,
                                                   zero_to_one ? GL_ZERO_TO_ONE : GL_NEGATIVE_ONE_TO_ONE);
}

void set_depth_range(const DeviceInfo& device, double window_near, double window_far) {
    if (device.es) {
        glDepthRangef(static_cast<float>(window_near), static_cast<float>(window_far));
    } else {
        glDepthRange(window_near, window_far);
    }
}

void clear_depth(float depth) {
    glDepthMask(GL_TRUE);
    glClearBufferfv(GL_DEPTH, 0, &depth);
}

void set_enabled(GLenum capability, bool enabled) { (enabled ? glEnable : glDisable)(capability); }

bool copy_from(const Buffer& buffer, void* into, std::size_t bytes) {
    glBindBuffer(GL_COPY_READ_BUFFER, buffer.get());
    const void* mapped =
        glMapBufferRange(GL_COPY_READ_BUFFER, 0, static_cast<GLsizeiptr>(bytes), GL_MAP_READ_BIT);
    if (mapped == nullptr) return false;
    std::memcpy(into, mapped, bytes);
    return glUnmapBuffer(GL_COPY_READ_BUFFER) == GL_TRUE;
}

GLuint query_result(const Query& query) {
    GLuint result = 0;
    // After a round's one wait, the specification promises that it is there. The count does not rely on that.
    glGetQueryObjectuiv(query.get(), GL_QUERY_RESULT_AVAILABLE, &result);
    if (result == GL_FALSE && in_turns()) count_wait();
    glGetQueryObjectuiv(query.get(), GL_QUERY_RESULT, &result);
    heartbeat();
    return result;
}

}  // namespace mts

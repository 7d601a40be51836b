// The few GL calls that need checking, or that differ between OpenGL and OpenGL ES.
#pragma once

#include <glad/gl.h>

#include "gl/device.hpp"
#include "gl/objects.hpp"

namespace mts {

// Throws if GL has raised an error. In every build, and after everything that a result rests on.
void check_gl(const char* step);
void throw_gl_error(GLenum error, const char* step);
// All but a lost context, which the next check must still see.
void drop_gl_errors();

// Without clip control the range stays [-1, 1]; callers refuse zero-to-one on such a device beforehand.
void set_clip_range(const DeviceInfo& device, bool zero_to_one);

void set_depth_range(const DeviceInfo& device, double window_near, double window_far);
void clear_depth(float depth);
void set_enabled(GLenum capability, bool enabled);

template <class Draw>
void run_query(GLenum target, const Query& query, const Draw& draw) {
    glBeginQuery(target, query.get());
    draw();
    glEndQuery(target);
}

// Waits for it.
// False if the driver does not give the bytes up.
bool copy_from(const Buffer& buffer, void* into, std::size_t bytes);

GLuint query_result(const Query& query);

}  // namespace mts

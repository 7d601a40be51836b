#include "gl/handle.hpp"

#include <glad/gl.h>

namespace mts {

// The lists are in the order of GlObject.
unsigned create_gl_object(GlObject kind) {
    if (kind == GlObject::program) return glCreateProgram();
    const PFNGLGENBUFFERSPROC generate[] = {glGenBuffers,     glGenFramebuffers,  nullptr,
                                            glGenQueries,     glGenRenderbuffers, glGenTextures,
                                            glGenVertexArrays};
    GLuint name = 0;
    generate[static_cast<int>(kind)](1, &name);
    return name;
}

void destroy_gl_object(GlObject kind, unsigned name) {
    if (kind == GlObject::program) return glDeleteProgram(name);
    const PFNGLDELETEBUFFERSPROC destroy[] = {glDeleteBuffers,     glDeleteFramebuffers,  nullptr,
                                              glDeleteQueries,     glDeleteRenderbuffers, glDeleteTextures,
                                              glDeleteVertexArrays};
    destroy[static_cast<int>(kind)](1, &name);
}

}  // namespace mts

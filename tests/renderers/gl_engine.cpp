// An OpenGL engine on mts_adapter.hpp, with reversed depth on d32f. Each argument breaks one thing, as a
// commit might. It shares no code with the program.
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>

#include <cmath>
#include <mts_adapter.hpp>
#include <set>

namespace {

using namespace mts::adapter;

bool open_context() {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    return eglInitialize(display, nullptr, nullptr) != 0 && eglBindAPI(EGL_OPENGL_API) != 0 &&
           eglMakeCurrent(display, nullptr, nullptr, eglCreateContext(display, nullptr, nullptr, nullptr)) !=
               0;
}

void attach(GLenum place, GLenum format, const Camera& camera) {
    GLuint buffer = 0;
    glCreateRenderbuffers(1, &buffer);
    glNamedRenderbufferStorage(buffer, format, camera.width, camera.height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, place, GL_RENDERBUFFER, buffer);
}

Matrix projection(const Camera& camera, bool reversed, bool zero_to_one) {
    const double at_0 = reversed ? camera.z_far : camera.z_near;
    const double at_1 = reversed ? camera.z_near : camera.z_far;
    Matrix matrix{};
    matrix[5] = 1 / std::tan(camera.fov * M_PI / 360);
    matrix[0] = matrix[5] * camera.height / camera.width;
    matrix[10] = (zero_to_one ? at_1 : at_1 + at_0) / (at_0 - at_1);
    matrix[11] = -1;
    matrix[14] = (zero_to_one ? 1 : 2) * at_0 * at_1 / (at_0 - at_1);
    return matrix;
}

}  // namespace

int main(int argc, char** argv) {
    const Session session;
    const std::set<std::string> changes(argv + 1, argv + argc);
    const auto has = [&](const char* change) { return changes.count(change) > 0; };
    const auto number = [&](const std::string& key, double usual) {
        const auto found = changes.lower_bound(key);
        return found != changes.end() && found->rfind(key, 0) == 0 ? std::stod(found->substr(key.size()))
                                                                   : usual;
    };
    std::cout << "An engine prints what it likes" << std::endl;
    if (!open_context()) session.fail("no context");

    Camera reported = session.as_asked({320, 180, 60, number("near=", 0.1), number("far=", 2e5)});
    if (has("offset")) reported.polygon_offset = {0, -300};
    Camera camera = reported;
    if (has("unreported-near")) camera.z_near /= 5;
    const bool reversed = !has("standard");
    const bool zero_to_one = !has("gl-range");
    GLuint framebuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, camera);
    attach(GL_DEPTH_ATTACHMENT,
           has("d16")   ? GL_DEPTH_COMPONENT16
           : has("d24") ? GL_DEPTH_COMPONENT24
                        : GL_DEPTH_COMPONENT32F,
           camera);
    glViewport(0, 0, camera.width, camera.height);
    if (zero_to_one && !has("no-clip-control")) glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    for (const GLenum feature : std::array<GLenum, 3>{GL_DEPTH_TEST, GL_SCISSOR_TEST, GL_POLYGON_OFFSET_FILL})
        glEnable(feature);
    glDepthFunc(reversed ? GL_GREATER : GL_LESS);
    glClearDepth(reversed ? 0 : 1);
    glClearColor(1, 0, 1, 1);
    glMatrixMode(GL_PROJECTION);
    glLoadMatrixd(projection(camera, reversed, zero_to_one).data());
    glMatrixMode(GL_MODELVIEW);
    glEnableClientState(GL_VERTEX_ARRAY);

    std::vector<Mesh> meshes;
    const auto draw = [&](const View& view) {
        glScissor(view.pixels.x, view.pixels.y, view.pixels.width, view.pixels.height);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        for (const Surface& surface : view.surfaces) {
            const Mesh& mesh = meshes.at(surface.mesh);
            const float level = surface.is_white ? 1 : 0;
            glColor3f(level, level, level);
            glPolygonOffset(0,
                            level * static_cast<float>(camera.polygon_offset[1]) * (reversed ? -1.0F : 1.0F));
            glLoadMatrixd(view.camera.view_matrix().data());
            glMultMatrixd(surface.matrix().data());
            glVertexPointer(3, GL_FLOAT, 0, mesh.positions.data());
            glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(mesh.indices.size()), GL_UNSIGNED_INT,
                           mesh.indices.data());
        }
    };
    return session.serve(
        {"Test \"engine\"", "1", reinterpret_cast<const char*>(glGetString(GL_RENDERER)), reported},
        [&](const Mesh& mesh) { meshes.push_back(mesh); }, draw,
        [](const Rect& area, std::uint8_t* rgba) {
            glReadPixels(area.x, area.y, area.width, area.height, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
        });
}

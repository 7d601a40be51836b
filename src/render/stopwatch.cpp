#include "render/stopwatch.hpp"

#include <chrono>

#include "gl/calls.hpp"

namespace mts {
namespace {

// A driver may give the timer no bits at all, or refuse it; the wall clock then serves.
bool timer_works() {
    GLint bits = 0;
    check_gl("preparing to time a workload");
    glGetQueryiv(GL_TIME_ELAPSED, GL_QUERY_COUNTER_BITS, &bits);
    drop_gl_errors();
    return bits > 0;
}

}  // namespace

Timing time_frames(const Gpu& gpu, Painter& painter, const Shot& shot, int frames) {
    using Clock = std::chrono::steady_clock;
    const auto draw = [&] {
        for (int frame = 0; frame < frames; ++frame) {
            painter.paint(shot.camera, shot.objects);
            glFlush();  // or a driver may drop a frame that the next one clears
        }
    };
    painter.begin({0, 0, shot.camera.viewport.width, shot.camera.viewport.height}, true);
    const Query timer;
    const bool timed = gpu.device().timer_queries && timer_works();
    glFinish();
    const auto start = Clock::now();
    if (timed) {
        run_query(GL_TIME_ELAPSED, timer, draw);
    } else {
        draw();
    }
    glFinish();
    Timing timing{std::chrono::duration<double, std::milli>(Clock::now() - start).count(), std::nullopt};
    if (timed) timing.gpu_ms = query_result(timer) / 1e6;
    check_gl("timing a workload");
    return timing;
}

}  // namespace mts

#include "render/stopwatch.hpp"

#include <chrono>

#include "gl/calls.hpp"

namespace mts {

Timing time_drawing(const Gpu& gpu, const std::function<void()>& draw) {
    using Clock = std::chrono::steady_clock;
    const Query timer;
    glFinish();
    const auto start = Clock::now();
    if (gpu.device().timer_queries) {
        run_query(GL_TIME_ELAPSED, timer, draw);
    } else {
        draw();
    }
    glFinish();
    Timing timing{std::chrono::duration<double, std::milli>(Clock::now() - start).count(), std::nullopt};
    if (gpu.device().timer_queries) timing.gpu_ms = query_result(timer) / 1e6;
    check_gl("timing a workload");
    return timing;
}

}  // namespace mts

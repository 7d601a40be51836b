// The floor under `measure`: as many frames as a result took, of the same two draws, with nothing judged.
// scripts/benchmark.py times it.
#include <glad/gl.h>

#include "core/error.hpp"
#include "gl/context.hpp"
#include "platform/system.hpp"
#include "render/painter.hpp"
#include "scene/planes.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

void draw_frames(Gpu& gpu, const Point& point) {
    const Planes planes(point.setup, point.setup);
    Painter painter(gpu, point.setup);
    for (int i = 0; i < point.frames.value_or(0); ++i) {
        const Frame frame =
            planes.frame({point.distance, point.mts.value_or(point.distance / 4), i % point.setup.poses});
        const std::size_t pass = painter.only_pass_of(frame.objects).value_or(0);
        if (i == 0) painter.begin(frame.area, false);
        glDepthMask(GL_TRUE);
        glDepthFunc(GL_ALWAYS);
        painter.draw(frame.camera, frame.black(), pass);
        // Without a query, a draw that writes nothing could be dropped.
        painter.let_ties_through(false);
        painter.draw(frame.camera, frame.white(), pass);
        if (i % 4 == 3) glFlush();
    }
    glFinish();
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    try {
        if (argc != 2) throw std::invalid_argument("usage: bare_loop RESULT");
        mts::become_worker();  // for its settings of the heap
        mts::set_default_environment("LP_NUM_THREADS", "0");
        const auto context = mts::open_context({}, false);
        mts::Gpu gpu(false);
        mts::read_results(argv[1], [&](const mts::ReadRow& row) { mts::draw_frames(gpu, row.point()); });
        return 0;
    } catch (const std::exception& error) {
        mts::note(error.what());
        return 2;
    }
}

#include "render/gl_frame_reader.hpp"

#include <algorithm>

#include "gl/waiting.hpp"

namespace mts {
namespace {

constexpr std::size_t frames_per_wait = 2048;
constexpr std::array subjects{Subject::both, Subject::white, Subject::black};

}  // namespace

GlFrameReader::GlFrameReader(Gpu& gpu, const Setup& setup)
    : painter_(gpu, setup),
      // OpenGL ES has no counting queries, and under multisampling OpenGL may count all of a fragment's
      // samples when any one passes.
      exact_counts_(!gpu.device().es && setup.samples == 1) {}

void GlFrameReader::paint(const Frame& frame, std::span<const Object> objects, bool ties) {
    ++frames_drawn_;
    painter_.begin(frame.area, true);
    painter_.let_ties_through(ties);
    painter_.paint(frame.camera, objects);
}

const Image& GlFrameReader::draw(const Frame& frame, std::span<const Object> objects, bool ties) {
    paint(frame, objects, ties);
    painter_.read_last(frame.area, image_);
    return image_;
}

std::vector<Verdict> GlFrameReader::by_tile_readbacks(std::span<const Frame> frames, Area area) {
    std::vector<Verdict> verdicts;
    if (painter_.device().software) {
        for (const Frame& frame : frames) verdicts.push_back(by_readback(frame, area));
        return verdicts;
    }
    while (!frames.empty()) {
        const std::span<const Frame> some = frames.first(std::min(frames.size(), frames_per_wait));
        frames = frames.subspan(some.size());
        std::vector<Buffer> buffers;
        for (const Frame& frame : some) {
            for (const Subject subject : subjects) {
                paint(frame, objects_of(frame, subject), true);
                buffers.push_back(painter_.target().start_reading({&frame.area, 1}));
            }
        }
        await_device();
        for (std::size_t i = 0; i < some.size(); ++i) {
            verdicts.push_back(verdict_of_pictures(area, [&](Subject subject) -> const Image& {
                image_ = Image(some[i].area.width, some[i].area.height);
                Target::finish_reading(buffers[i * subjects.size() + static_cast<std::size_t>(subject)],
                                       image_.pixels);
                return image_;
            }));
        }
    }
    return verdicts;
}

}  // namespace mts

#include "render/frame_judge.hpp"

namespace mts {

FrameJudge::FrameJudge(Gpu& gpu, const Setup& setup)
    : painter_(gpu, setup),
      // OpenGL ES has no counting queries, and under multisampling OpenGL may count all of a fragment's
      // samples when any one passes.
      exact_counts_(!gpu.device().es && setup.samples == 1) {}

const Image& FrameJudge::draw(const Frame& frame, std::span<const Object> objects, bool ties) {
    ++frames_drawn_;
    painter_.begin(frame.area, true);
    painter_.let_ties_through(ties);
    painter_.paint(frame.camera, objects);
    painter_.read_last(frame.area, image_);
    return image_;
}

}  // namespace mts

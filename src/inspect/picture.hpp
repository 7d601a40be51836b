// A frame as a person should see it.
#pragma once

#include "core/image.hpp"
#include "results/common.hpp"

namespace mts {

class FrameJudge;
class Gpu;

// Of planes, the kernel. Of surfaces, the judged pixels in a red box, with what lies around them; there the
// black surface is grey wherever the white one does not cover it, so that only a fight is black.

Image draw_replay(Gpu& gpu, const Replay& replay);

// The second kind, for any frame.
Image surroundings_of(FrameJudge& judge, Frame frame, int side);

Image enlarged(const Image& image, int times);

}  // namespace mts

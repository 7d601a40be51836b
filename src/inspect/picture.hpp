// A frame as a person should see it.
#pragma once

#include "measure/renderer.hpp"

namespace mts {

// Of planes, the kernel. Of surfaces, the judged pixels in a red box, with what lies around them; there the
// black surface is grey wherever the white one does not cover it, so that only a fight is black.

Image draw_replay(Renderer& renderer, const Replay& replay);

// The second kind, for any frame.
Image surroundings_of(FrameReader& judge, Frame frame, int side);

Image enlarged(const Image& image, int times);

}  // namespace mts

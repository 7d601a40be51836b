// Holds a rendered frame against the ray cast.
#pragma once

#include "core/image.hpp"
#include "scene/shot.hpp"

namespace mts {

enum class PixelRule {
    colour,     // every pixel has the ray's colour, but for those on an edge, where coverage is ambiguous
    smoothing,  // every pixel that an edge cuts near its middle is a mix of two colours
};

struct CheckedFrame {
    Image rendered;
    Image expected{};
    Image difference{};  // white where wrong, grey where not judged
    long wrong = 0;
    long judged = 0;
};

CheckedFrame check_pixels(Image rendered, const Shot& shot, const DepthSpan& clip, PixelRule rule);

}  // namespace mts

// Judges single frames by their pixels, whoever draws them.
#pragma once

#include "core/image.hpp"
#include "search/judge.hpp"

namespace mts {

// Magenta: full red tells it from black, and no green tells it from white, even when samples are averaged.
constexpr Pixel background{255, 0, 255, 255};

struct PixelCounts {
    long black = 0;       // with any black sample
    long background = 0;  // with any sample that neither object covered
};

PixelCounts count_pixels(const Image& image);

class FrameReader {
public:
    virtual ~FrameReader() = default;

    // The paper's way: white, then black, then read the pixels. It takes an undrawn black object for clean.
    Verdict by_unproven_readback(const Frame& frame);
    // The same, and then black alone, to prove that it was there to be hidden.
    Verdict by_readback(const Frame& frame);
    // This one tells a fight from a hole: black that shows where white is not drawn is `white_missing`.
    Verdict by_readback_and_cover(const Frame& frame);

    // Valid until the next frame. With `ties` off, only samples where black is strictly nearer turn black.
    const Image& picture(const Frame& frame, bool ties = true) { return draw(frame, frame.objects, ties); }
    const Image& white_alone(const Frame& frame) { return draw(frame, {&frame.white(), 1}, true); }

    // Pixels that the white object leaves uncovered when drawn alone.
    long white_holes(const Frame& frame) { return count_pixels(white_alone(frame)).background; }

private:
    Verdict with_black_proven(Verdict verdict, const Frame& frame);

    // `objects` are the frame's own: both, or one.
    virtual const Image& draw(const Frame& frame, std::span<const Object> objects, bool ties) = 0;
};

}  // namespace mts

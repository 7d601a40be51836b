// Judges single frames by their pixels, whoever draws them.
#pragma once

#include <functional>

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

// Which of a frame's objects a picture has.
enum class Subject { both, white, black };

// For a frame within a tile. It tells a fight from a hole: black that shows where white is not drawn is
// `white_missing`. It asks only for the pictures that it needs, and each need last only until the next.
Verdict verdict_of_tile(Area area, const std::function<const Image&(Subject)>& picture);

class FrameReader {
public:
    virtual ~FrameReader() = default;

    // The paper's way: white, then black, then read the pixels. It takes an undrawn black object for clean.
    Verdict by_unproven_readback(const Frame& frame);
    // The same, and then black alone, to prove that it was there to be hidden.
    Verdict by_readback(const Frame& frame);
    Verdict by_tile_readback(const Frame& frame, Area area);

    // Valid until the next frame. With `ties` off, only samples where black is strictly nearer turn black.
    const Image& picture(const Frame& frame, bool ties = true) { return draw(frame, frame.objects, ties); }
    const Image& white_alone(const Frame& frame) { return draw(frame, {&frame.white(), 1}, true); }

    // Pixels that the white object leaves uncovered when drawn alone.
    long white_holes(const Frame& frame) { return count_pixels(white_alone(frame)).background; }

protected:
    static std::span<const Object> objects_of(const Frame& frame, Subject subject);

private:
    // `objects` are the frame's own: both, or one.
    virtual const Image& draw(const Frame& frame, std::span<const Object> objects, bool ties) = 0;
};

}  // namespace mts

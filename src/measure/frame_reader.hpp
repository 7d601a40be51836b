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

// The one rule from pixels to a verdict. Each test is a function, so that only the pictures that matter are
// drawn. Black that shows where white is not drawn is a hole, except in the paper's kernel.
Verdict verdict_of(Area area, const auto& black_over_white, const auto& white_over_black,
                   const auto& all_white, const auto& black_is_everywhere) {
    if (black_over_white()) return Verdict::fight;
    if (area == Area::part_of_tile) return white_over_black() ? Verdict::clean : Verdict::black_missing;
    if (!all_white()) return Verdict::white_missing;
    return black_is_everywhere() ? Verdict::clean : Verdict::black_missing;
}

// Each picture need last only until the next.
Verdict verdict_of_pictures(Area area, const std::function<const Image&(Subject)>& picture);

class FrameReader {
public:
    virtual ~FrameReader() = default;

    // The paper's way: white, then black, then read the pixels. It takes an undrawn black object for clean.
    Verdict by_unproven_readback(const Frame& frame);
    // The same, and then black alone, to prove that it was there to be hidden.
    Verdict by_readback(const Frame& frame, Area area = Area::kernel);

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

#include "render/frame_judge.hpp"

#include <bit>

namespace mts {
namespace {

// Each channel's bits that are set in every pixel, and in any. The compiler vectorises this.
std::pair<Pixel, Pixel> bits_in_all_and_any(const Image& image) {
    std::uint32_t all = ~0U;
    std::uint32_t any = 0;
    for (const Pixel& pixel : image.pixels) {
        all &= std::bit_cast<std::uint32_t>(pixel);
        any |= std::bit_cast<std::uint32_t>(pixel);
    }
    return {std::bit_cast<Pixel>(all), std::bit_cast<Pixel>(any)};
}

}  // namespace

PixelCounts count_pixels(const Image& image) {
    PixelCounts counts;
    for (const Pixel& pixel : image.pixels) {
        counts.black += pixel.r < 255 ? 1 : 0;
        counts.background += pixel.g < pixel.r ? 1 : 0;
    }
    return counts;
}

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

long FrameJudge::white_holes(const Frame& frame) { return count_pixels(white_alone(frame)).background; }

Verdict FrameJudge::by_unproven_readback(const Frame& frame) {
    const Pixel all = bits_in_all_and_any(picture(frame)).first;
    return all.r != 255 ? Verdict::fight : all.g != 255 ? Verdict::white_missing : Verdict::clean;
}

Verdict FrameJudge::by_readback(const Frame& frame) {
    const Verdict verdict = by_unproven_readback(frame);
    if (verdict != Verdict::clean) return verdict;
    return bits_in_all_and_any(draw(frame, {&frame.black(), 1})).second.r != 0 ? Verdict::black_missing
                                                                               : verdict;
}

Verdict FrameJudge::by_readback_and_cover(const Frame& frame) {
    const Verdict verdict = by_readback(frame);
    if (verdict != Verdict::fight) return verdict;
    const Image both = image_;
    const Image& white = white_alone(frame);
    for (std::size_t i = 0; i < both.pixels.size(); ++i) {
        if (both.pixels[i].r < 255 && white.pixels[i].g == 255) return Verdict::fight;
    }
    return Verdict::white_missing;
}

}  // namespace mts

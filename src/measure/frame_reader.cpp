#include "measure/frame_reader.hpp"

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

Verdict at_first_sight(const Image& both) {
    const Pixel all = bits_in_all_and_any(both).first;
    return all.r != 255 ? Verdict::fight : all.g != 255 ? Verdict::white_missing : Verdict::clean;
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

Verdict FrameReader::by_unproven_readback(const Frame& frame) { return at_first_sight(picture(frame)); }

Verdict FrameReader::with_black_proven(Verdict verdict, const Frame& frame) {
    if (verdict != Verdict::clean) return verdict;
    return bits_in_all_and_any(draw(frame, {&frame.black(), 1}, true)).second.r != 0 ? Verdict::black_missing
                                                                                     : verdict;
}

Verdict FrameReader::by_readback(const Frame& frame) {
    return with_black_proven(by_unproven_readback(frame), frame);
}

Verdict FrameReader::by_readback_and_cover(const Frame& frame) {
    const Image both = picture(frame);
    if (const Verdict verdict = at_first_sight(both); verdict != Verdict::fight)
        return with_black_proven(verdict, frame);
    const Image& white = white_alone(frame);
    for (std::size_t i = 0; i < both.pixels.size(); ++i) {
        if (both.pixels[i].r < 255 && white.pixels[i].g == 255) return Verdict::fight;
    }
    return Verdict::white_missing;
}

}  // namespace mts

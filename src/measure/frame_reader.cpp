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

bool is_all_black(const Image& image) { return bits_in_all_and_any(image).second.r == 0; }

template <class Test>
bool in_any_pixel(const Image& first, const Image& second, const Test& test) {
    for (std::size_t i = 0; i < first.pixels.size(); ++i) {
        if (test(first.pixels[i], second.pixels[i])) return true;
    }
    return false;
}

}  // namespace

Verdict verdict_of_tile(Area area, const std::function<const Image&(Subject)>& picture) {
    const Image both = picture(Subject::both);
    const Verdict first = at_first_sight(both);
    const auto black_over_white = [](Pixel seen, Pixel white) { return seen.r < 255 && white.g == 255; };
    const auto white_over_black = [](Pixel seen, Pixel black) { return seen.g == 255 && black.r == 0; };
    if (first == Verdict::fight && in_any_pixel(both, picture(Subject::white), black_over_white))
        return Verdict::fight;
    if (area == Area::part_of_tile)
        return in_any_pixel(both, picture(Subject::black), white_over_black) ? Verdict::clean
                                                                             : Verdict::black_missing;
    if (first != Verdict::clean) return Verdict::white_missing;
    return is_all_black(picture(Subject::black)) ? Verdict::clean : Verdict::black_missing;
}

PixelCounts count_pixels(const Image& image) {
    PixelCounts counts;
    for (const Pixel& pixel : image.pixels) {
        counts.black += pixel.r < 255 ? 1 : 0;
        counts.background += pixel.g < pixel.r ? 1 : 0;
    }
    return counts;
}

Verdict FrameReader::by_unproven_readback(const Frame& frame) { return at_first_sight(picture(frame)); }

Verdict FrameReader::by_readback(const Frame& frame) {
    const Verdict verdict = by_unproven_readback(frame);
    if (verdict != Verdict::clean) return verdict;
    return is_all_black(draw(frame, objects_of(frame, Subject::black), true)) ? verdict
                                                                              : Verdict::black_missing;
}

Verdict FrameReader::by_tile_readback(const Frame& frame, Area area) {
    return verdict_of_tile(
        area, [&](Subject subject) -> const Image& { return draw(frame, objects_of(frame, subject), true); });
}

std::span<const Object> FrameReader::objects_of(const Frame& frame, Subject subject) {
    const std::span<const Object> both = frame.objects;
    return subject == Subject::both ? both : subject == Subject::white ? both.first(1) : both.last(1);
}

}  // namespace mts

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

template <class Test>
bool in_any_pixel(const Image& first, const Image& second, const Test& test) {
    for (std::size_t i = 0; i < first.pixels.size(); ++i) {
        if (test(first.pixels[i], second.pixels[i])) return true;
    }
    return false;
}

}  // namespace

Verdict verdict_of_pictures(Area area, const std::function<const Image&(Subject)>& picture) {
    const Image both = Image(picture(Subject::both));  // a copy, since the next picture takes its place
    const Verdict first = at_first_sight(both);
    const auto black_on_white = [](Pixel seen, Pixel white) { return seen.r < 255 && white.g == 255; };
    const auto white_on_black = [](Pixel seen, Pixel black) { return seen.g == 255 && black.r == 0; };
    return verdict_of(
        area,
        [&] {
            return first == Verdict::fight &&
                   (area == Area::kernel || in_any_pixel(both, picture(Subject::white), black_on_white));
        },
        [&] { return in_any_pixel(both, picture(Subject::black), white_on_black); },
        [&] { return first == Verdict::clean; },
        [&] { return bits_in_all_and_any(picture(Subject::black)).second.r == 0; });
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

Verdict FrameReader::by_readback(const Frame& frame, Area area) {
    return verdict_of_pictures(
        area, [&](Subject subject) -> const Image& { return draw(frame, objects_of(frame, subject), true); });
}

std::span<const Object> FrameReader::objects_of(const Frame& frame, Subject subject) {
    const std::span<const Object> both = frame.objects;
    return subject == Subject::both ? both : subject == Subject::white ? both.first(1) : both.last(1);
}

}  // namespace mts

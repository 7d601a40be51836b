#include "scan/close_up.hpp"

#include <algorithm>

namespace mts {
namespace {

constexpr int close_up_side = 320;
constexpr int square_side = 96;
// Of 5x5 pixels. A line has fewer.
constexpr int min_in_patch = 9;

// The picture is this many times as wide as the flicker would be as a square.
constexpr double surroundings = 6;
constexpr double min_shown_side = 320;  // in the view's pixels

constexpr glm::vec3 front_colour{150, 195, 255};
constexpr glm::vec3 back_colour{255, 225, 140};

}  // namespace

Pixel to_pixel(const glm::vec3& colour) {
    const glm::u8vec3 bytes(colour);
    return {bytes.r, bytes.g, bytes.b};
}

float brightness_of(const Triangle& triangle, const ExactView& view) {
    const glm::dvec3 light = view.camera().orientation * glm::normalize(glm::dvec3(-0.35, 0.6, 0.72));
    return 0.42F + 0.46F * static_cast<float>(std::abs(glm::dot(triangle.normal, light)));
}

std::vector<FlickerPixel> patches_of(const std::vector<FlickerPixel>& pixels, const VisibilityBuffer& shown) {
    std::vector<bool> flickers(shown.solid.size());
    for (const FlickerPixel& pixel : pixels) flickers[shown.index(pixel.x, pixel.y)] = true;
    std::vector<FlickerPixel> patches;
    std::ranges::copy_if(pixels, std::back_inserter(patches), [&](const FlickerPixel& pixel) {
        int around = 0;
        for (int y = pixel.y - 2; y <= pixel.y + 2 && around < min_in_patch; ++y) {
            for (int x = pixel.x - 2; x <= pixel.x + 2; ++x)
                around += shown.holds(x, y) && flickers[shown.index(x, y)] ? 1 : 0;
        }
        return around >= min_in_patch;
    });
    return patches;
}

const FlickerPixel& densest_of(const std::vector<FlickerPixel>& pixels) {
    const auto square_of = [](const FlickerPixel& pixel) {
        return glm::ivec2(pixel.x, pixel.y) / square_side;
    };
    glm::ivec2 last(0);
    for (const FlickerPixel& pixel : pixels) last = glm::max(last, square_of(pixel));
    std::vector<int> counts(static_cast<std::size_t>(last.x + 1) * static_cast<std::size_t>(last.y + 1));
    const auto count_at = [&](const FlickerPixel& pixel) -> int& {
        return counts[static_cast<std::size_t>(static_cast<long>(square_of(pixel).y) * (last.x + 1) +
                                               square_of(pixel).x)];
    };
    glm::dvec2 mean(0);
    for (const FlickerPixel& pixel : pixels) {
        ++count_at(pixel);
        mean += glm::dvec2(pixel.x, pixel.y) / static_cast<double>(pixels.size());
    }
    return *std::ranges::min_element(pixels, {}, [&](const FlickerPixel& pixel) {
        const glm::dvec2 way = glm::dvec2(pixel.x, pixel.y) - mean;
        return std::pair(-count_at(pixel), glm::dot(way, way));
    });
}

Image draw_close_up(const World& world, const ExactView& view, const VisibilityBuffer& shown,
                    std::uint32_t front, std::uint32_t back, const std::vector<FlickerPixel>& pixels) {
    const Size viewport = view.camera().viewport;
    const glm::ivec2 centre = pixels.empty() ? glm::ivec2(viewport.width, viewport.height) / 2
                                             : glm::ivec2(densest_of(pixels).x, densest_of(pixels).y);
    const double largest = std::min(viewport.width, viewport.height);
    const double side =
        pixels.empty()
            ? largest
            : std::min(std::max(surroundings * std::sqrt(static_cast<double>(pixels.size())), min_shown_side),
                       largest);
    const glm::dvec2 corner = glm::clamp(glm::dvec2(centre) - side / 2, glm::dvec2(0),
                                         glm::dvec2(viewport.width, viewport.height) - side);
    const double scale = side / close_up_side;

    std::vector<bool> flickers(shown.solid.size());
    for (const FlickerPixel& pixel : pixels) flickers[shown.index(pixel.x, pixel.y)] = true;
    const auto colour_at = [&](const glm::ivec2& at) {
        if (!shown.holds(at.x, at.y)) return paper_colour;
        const std::size_t index = shown.index(at.x, at.y);
        const std::uint32_t face = shown.topmost()[index];
        if (flickers[index]) return flicker_colour;
        if (face == no_triangle) return paper_colour;
        const std::uint32_t part = world.piece_of(face).part;
        return (part == front  ? front_colour
                : part == back ? back_colour
                               : paper_colour) *
               brightness_of(world.triangles()[face], view);
    };
    Image picture(close_up_side, close_up_side);
    for (int y = 0; y < close_up_side; ++y) {
        for (int x = 0; x < close_up_side; ++x)
            picture.at(x, y) = to_pixel(colour_at(corner + (glm::dvec2(x, y) + 0.5) * scale));
    }
    return picture;
}

}  // namespace mts

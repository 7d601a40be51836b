#include "inspect/pixel_check.hpp"

#include <algorithm>
#include <optional>

#include "platform/workers.hpp"
#include "render/painter.hpp"

namespace mts {
namespace {

// A translucent object is alone in its scene, so it lies straight over the background.
glm::vec3 colour_of(const Object* object) {
    const glm::vec3 behind(background.r, background.g, background.b);
    return object == nullptr
               ? behind
               : glm::vec3(object->colour) * (255 * object->colour.a) + behind * (1 - object->colour.a);
}

Pixel shaded_pixel(const glm::vec3& colour) {
    const auto channel = [](float value) { return static_cast<std::uint8_t>(std::lround(value)); };
    return {channel(colour.r), channel(colour.g), channel(colour.b)};
}

// Within the rounding of an 8-bit blend.
bool alike(const Pixel& a, const Pixel& b) {
    return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b)}) <= 2;
}

bool on_edge(const Image& exact, int x, int y) {
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, exact.height - 1); ++row) {
        for (int column = std::max(x - 1, 0); column <= std::min(x + 1, exact.width - 1); ++column) {
            if (exact.at(column, row) != exact.at(x, y)) return true;
        }
    }
    return false;
}

struct Coverage {
    double share;  // of the pixel, that the object at its centre covers
    Pixel mixed;
    Pixel other;
};

Coverage cover(const RayCaster& caster, int x, int y) {
    constexpr int side = 8;
    const Object* own = caster.nearest(x + 0.5, y + 0.5);
    Coverage coverage{0, {}, {}};
    glm::vec3 sum(0);
    for (int row = 0; row < side; ++row) {
        for (int column = 0; column < side; ++column) {
            const Object* hit = caster.nearest(x + (column + 0.5) / side, y + (row + 0.5) / side);
            sum += colour_of(hit);
            if (hit == own) {
                coverage.share += 1.0 / (side * side);
            } else {
                coverage.other = shaded_pixel(colour_of(hit));
            }
        }
    }
    coverage.mixed = shaded_pixel(sum / static_cast<float>(side * side));
    return coverage;
}

// Empty if the pixel is not judged.
std::optional<bool> is_unsmoothed(const RayCaster& caster, int x, int y, CheckedFrame& frame) {
    const Coverage coverage = cover(caster, x, y);
    const Pixel own = std::exchange(frame.expected.at(x, y), coverage.mixed);
    // With less than 30% on one side, four samples may all fall on the other.
    if (coverage.share < 0.3 || coverage.share > 0.7) return std::nullopt;
    return alike(frame.rendered.at(x, y), own) || alike(frame.rendered.at(x, y), coverage.other);
}

}  // namespace

CheckedFrame check_pixels(Image rendered, const Shot& shot, const DepthSpan& clip, PixelRule rule) {
    const RayCaster caster(shot, clip);
    Image exact(rendered.width, rendered.height);
    for (int y = 0; y < exact.height; ++y) {
        for (int x = 0; x < exact.width; ++x)
            exact.at(x, y) = shaded_pixel(colour_of(caster.nearest(x + 0.5, y + 0.5)));
        heartbeat();
    }
    CheckedFrame frame{std::move(rendered), exact, Image(exact.width, exact.height)};
    for (int y = 0; y < exact.height; ++y) {
        for (int x = 0; x < exact.width; ++x) {
            std::optional<bool> wrong;
            const bool edge = on_edge(exact, x, y);
            if (rule == PixelRule::colour && !edge) wrong = !alike(frame.rendered.at(x, y), exact.at(x, y));
            if (rule == PixelRule::smoothing && edge) wrong = is_unsmoothed(caster, x, y, frame);
            frame.judged += wrong ? 1 : 0;
            frame.wrong += wrong.value_or(false) ? 1 : 0;
            frame.difference.at(x, y) = !wrong ? Pixel{80, 80, 80} : *wrong ? Pixel{255, 255, 255} : Pixel{};
        }
    }
    return frame;
}

}  // namespace mts

#include "render/snapping.hpp"

#include <algorithm>
#include <cmath>

#include "gl/calls.hpp"
#include "render/gpu.hpp"

namespace mts {
namespace {

// Beyond this, float32 positions in a game's viewport are as coarse as the grid would be.
constexpr int finest_bits = 12;

double slide_length(int slide) { return static_cast<double>(slide) / SnappingProbe::slides; }

}  // namespace

// The viewport's middle is at the target's left edge. There x is small, in clip space and in pixels alike, so
// float32 places it far more finely than any grid.
SnappingProbe::SnappingProbe(Size size) {
    const int half_width = std::max(size.width / 2, target_side);
    viewport = {-half_width, 0, 2 * half_width, std::max(size.height, target_side)};
}

std::array<glm::vec4, 3> SnappingProbe::corners(int slide) const {
    const auto corner = [&](double x, double y) {
        return glm::vec4(2 * (x + slide_length(slide)) / viewport.width, 2 * y / viewport.height - 1,
                         2 * x / target_side - 1, 1);
    };
    return {corner(4, 4), corner(60, 4), corner(4, 60)};
}

std::optional<int> SnappingProbe::bits_from(std::span<const float> depths) {
    std::vector<double> errors;
    for (const float depth : depths) {
        const double moved = (static_cast<double>(depths.front()) - depth) * target_side;
        errors.push_back(moved - slide_length(static_cast<int>(errors.size())));
    }
    const auto [low, high] = std::ranges::minmax(errors);
    const double bits = std::round(-std::log2(high - low));
    return bits <= finest_bits ? std::optional(static_cast<int>(bits)) : std::nullopt;
}

std::optional<int> Gpu::snapping_bits(Size viewport) {
    return remembered("snapping " + viewport.text(), [&] {
        const SnappingProbe probe(viewport);
        constexpr Rect all{0, 0, SnappingProbe::target_side, SnappingProbe::target_side};
        const auto pixels = target(find_format("d16"), {all.width, all.height}, 1);
        const auto slope = program({.name = "screen", .defines = {"SNAPPING"}});
        reset_state();
        glDisable(GL_DEPTH_TEST);
        pixels->bind(true, all);
        glViewport(probe.viewport.x, probe.viewport.y, probe.viewport.width, probe.viewport.height);
        slope->use();
        for (int slide = 0; slide < SnappingProbe::slides; ++slide) {
            pixels->limit_to(SnappingProbe::pixel(slide));
            glUniform4fv(slope->uniform("corners"), 3, &probe.corners(slide)[0].x);
            draw_screen();
        }
        Rect column = SnappingProbe::pixel(0);
        column.height = SnappingProbe::slides;
        return SnappingProbe::bits_from(pixels->read_floats(column));
    });
}

}  // namespace mts

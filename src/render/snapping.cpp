#include "render/painter.hpp"

#include <algorithm>
#include <cmath>

#include "gl/calls.hpp"
#include "render/gpu.hpp"

namespace mts {

SnappingProbe::SnappingProbe(Size size)
    : viewport{std::max(size.width, target_side), std::max(size.height, target_side)} {}

std::array<glm::vec4, 3> SnappingProbe::corners(int slide) const {
    const auto corner = [&](double x, double y) {
        return glm::vec4(2 * (x + static_cast<double>(slide) / slides) / viewport.width - 1,
                         2 * y / viewport.height - 1, 2 * x / target_side - 1, 1);
    };
    return {corner(4, 4), corner(60, 4), corner(4, 60)};
}

std::optional<int> SnappingProbe::bits_from(std::span<const float> depths) const {
    std::vector<double> errors;  // in pixels
    for (const float depth : depths) {
        const int slide = static_cast<int>(errors.size());
        const auto [left, right, top] = corners(slide);
        const double x = 2 * (pixel(slide).x + 0.5) / viewport.width - 1;
        const double z =
            std::lerp(double{left.z}, double{right.z}, (x - left.x) / (double{right.x} - left.x));
        errors.push_back((z / 2 + 0.5 - depth) * target_side);
    }
    const auto [low, high] = std::ranges::minmax(errors);
    const double bits = std::round(-std::log2(high - low));
    // A step of the grid must be at least four steps of float32.
    const double finest = std::min<double>(finest_snapping_bits, 23 - std::ceil(std::log2(viewport.width)));
    return bits <= finest ? std::optional(static_cast<int>(bits)) : std::nullopt;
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
        glViewport(0, 0, probe.viewport.width, probe.viewport.height);
        slope->use();
        for (int slide = 0; slide < SnappingProbe::slides; ++slide) {
            pixels->limit_to(SnappingProbe::pixel(slide));
            glUniform4fv(slope->uniform("corners"), 3, &probe.corners(slide)[0].x);
            draw_screen();
        }
        Rect column = SnappingProbe::pixel(0);
        column.height = SnappingProbe::slides;
        return probe.bits_from(pixels->read_floats(column));
    });
}

}  // namespace mts

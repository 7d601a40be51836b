#include "render/snapping.hpp"

#include <algorithm>
#include <cmath>

#include "gl/calls.hpp"

namespace mts {
namespace {

constexpr int side = 32;
constexpr double depth_a_pixel = 1.0 / 64;
// Beyond this, float32 positions in a game's viewport are as coarse as the grid would be.
constexpr int finest_bits = 12;

std::optional<int> measure(Gpu& gpu, Size viewport) {
    constexpr Rect pixel{10, 10, 1, 1};
    const auto target = gpu.target(find_format("d16"), {side, side}, 1);
    const auto program = gpu.program({.name = "screen", .defines = {"SNAPPING"}});
    gpu.reset_state();
    glDisable(GL_DEPTH_TEST);
    target->bind(true, pixel);
    glViewport(0, 0, viewport.width, viewport.height);
    program->use();
    // Of a triangle that slopes along x, with its corners on whole pixels but for a shift to the right.
    const auto depth_with = [&](double shift) {
        std::array<glm::vec4, 3> corners{};
        for (int i = 0; i < 3; ++i) {
            const glm::dvec2 at(i == 1 ? 28 : 4, i == 2 ? 28 : 4);
            corners.at(static_cast<std::size_t>(i)) = {2 * (at.x + shift) / viewport.width - 1,
                                                       2 * at.y / viewport.height - 1,
                                                       2 * depth_a_pixel * at.x - 0.5, 1};
        }
        glUniform4fv(program->uniform("corners"), 3, &corners[0].x);
        gpu.draw_screen();
        return static_cast<double>(target->read_float(pixel.x, pixel.y));
    };
    // The least shift that shows at all moves depth by one step of the grid. The start is off every grid
    // line and midpoint, so that it does not matter whether the driver rounds or truncates.
    const double start = 0.0171;
    const double before = depth_with(start);
    for (int bits = finest_bits + 2; bits >= 0; --bits) {
        const double step = std::abs(depth_with(start + std::ldexp(1.0, -bits)) - before) / depth_a_pixel;
        if (step < std::ldexp(1.0, -finest_bits - 3)) continue;
        const auto grid_bits = static_cast<int>(std::lround(-std::log2(step)));
        return grid_bits <= finest_bits ? std::optional(grid_bits) : std::nullopt;
    }
    return std::nullopt;
}

}  // namespace

std::optional<int> measured_snapping_bits(Gpu& gpu, Size viewport) {
    viewport = {std::max(viewport.width, side), std::max(viewport.height, side)};
    return gpu.remembered("snapping " + viewport.text(), [&] { return measure(gpu, viewport); });
}

}  // namespace mts

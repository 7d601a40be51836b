#include "render/gpu.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "gl/calls.hpp"
#include "render/painter.hpp"

namespace mts {
namespace {

std::vector<double> evaluate(Gpu& gpu, const DepthMapping& mapping, const DepthRange& range,
                             const std::vector<double>& distances) {
    constexpr Rect one_pixel{0, 0, 1, 1};
    const auto program = gpu.program({.name = "screen",
                                      .defines = {"EVALUATE"},
                                      .formula = mapping.technique.glsl,
                                      .formula_in_fragment = true});
    const auto target = gpu.target(find_format("d16"), {1, 1}, 1);
    gpu.reset_state();
    glDisable(GL_DEPTH_TEST);
    target->bind(true, one_pixel);
    program->use();
    set_formula_uniforms(*program, mapping.technique, range);
    const DepthRow row = depth_row(mapping, range);
    std::vector<double> depths;
    for (const double w : distances) {
        glUniform2f(program->uniform("clip_zw"), static_cast<float>(row.offset - row.scale * w),
                    mapping.ortho ? 1 : static_cast<float>(w));
        gpu.draw_screen();
        depths.push_back(target->read_floats(one_pixel).front());
    }
    return depths;
}

std::optional<std::string> diagnose_pass(Gpu& gpu, const DepthMapping& mapping, const DepthRange& range) {
    constexpr int count = 128;
    constexpr double rounding = 1e-5;
    std::vector<double> distances(count);
    for (int i = 0; i < count; ++i)
        distances[static_cast<std::size_t>(i)] =
            range.z_near <= 0 ? std::lerp(range.z_near, range.z_far, (i + 0.5) / count)
                              : range.z_near * std::pow(range.z_far / range.z_near, (i + 0.5) / count);
    const std::vector<double> depths = evaluate(gpu, mapping, range, distances);

    const bool reversed = mapping.technique.reversed;
    const double sign = reversed ? -1 : 1;
    double reached = sign * depths.front();
    for (std::size_t i = 0; i < depths.size(); ++i) {
        if (!std::isfinite(depths[i]))
            throw InputError("the formula gives {} at w = {}", std::isnan(depths[i]) ? "NaN" : "infinity",
                             brief(distances[i]));
        if (sign * depths[i] < reached - rounding) {
            throw InputError(
                "the formula runs the wrong way: it {} with distance at w = {}. If it does so everywhere, "
                "set reversed = {}",
                reversed ? "rises" : "falls", brief(distances[i]), !reversed);
        }
        reached = std::max(reached, sign * depths[i]);
    }
    const auto [low, high] = std::minmax_element(depths.begin(), depths.end());
    if (*low == *high) {
        throw InputError("the formula is constant ({}) from near to far{}", brief(*low),
                         mapping.ortho ? ", as w is under an orthographic camera" : "");
    }
    if (sign * depths.back() < sign * depths.front())
        throw InputError("the formula runs the wrong way from near to far; set reversed = {}", !reversed);
    const std::string extent =
        fmt::format("the formula runs from {} to {}", brief(depths.front()), brief(depths.back()));
    if (*low >= 1 || *high <= 0)
        throw InputError("{}, so the stored depth is constant; it must lie in [0, 1]", extent);
    if (*low < -0.01 || *high > 1.01) return extent + "; what lies outside [0, 1] is clamped or clipped";
    return std::nullopt;
}

}  // namespace

std::optional<std::string> diagnose_formula(Gpu& gpu, const Setup& setup) {
    const DepthMapping mapping = map_depth(setup);
    if (mapping.technique.depth != nullptr) return std::nullopt;
    try {
        const Painter compiles(gpu, setup);
    } catch (const Unsupported&) {
        // The formula is still worth checking; the rows will say what the device lacks.
    }
    return located(setup.formula_origin, [&]() -> std::optional<std::string> {
        std::optional<std::string> warning;
        try {
            for (const Pass& pass : mapping.passes) {
                if (const auto found = diagnose_pass(gpu, mapping, pass.range))
                    warning = setup.formula_origin + ": " + *found;
            }
        } catch (const CompileError& error) {
            throw InputError("{}", error.what());
        }
        return warning;
    });
}

std::vector<double> Gpu::formula_depths(const Setup& setup, const DepthRange& range,
                                        const std::vector<double>& distances) {
    return evaluate(*this, map_depth(setup), range, distances);
}

}  // namespace mts

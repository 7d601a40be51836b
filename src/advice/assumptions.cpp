#include "advice/assumptions.hpp"

#include <fmt/format.h>

#include "core/numbers.hpp"

namespace mts {

std::string describe_camera(const Setup& setup) {
    return fmt::format("{}, {}", setup.view_size().text(),
                       setup.ortho > 0 ? fmt::format("orthographic and {:g} high", setup.ortho)
                                       : fmt::format("field of view {:g} degrees", setup.fov));
}

// All of N views are clean one time in 20, if one in N / ln(20) fights.
std::string describe_rate(const Setup& setup) {
    return fmt::format("fewer than 1 view in {:.0f} fights, with 95% confidence",
                       std::max(round_down(setup.views / std::log(20.0)), 1.0));
}

std::string describe_assumptions(const Setup& setup) {
    const std::string camera = describe_camera(setup);
    if (!setup.on_surfaces()) {
        return fmt::format(
            "the paper's planes, with triangles of 1/{} of a plane, at a tilt of {:g} only; {}. Real meshes "
            "need more: see --geometry surfaces",
            setup.subdivisions, setup.tilt, camera);
    }
    return fmt::format(
        "surfaces with triangles up to {:g}, tilted up to {:g} degrees; {}. At the safe gap, {}",
        setup.triangle_size.value_or(0), std::abs(setup.tilt), camera, describe_rate(setup));
}

Names remarks_on(const Check& check) {
    Names remarks{"Assumed: " + check.assumed + "."};
    for (const std::string& warning : check.warnings) remarks.push_back("Warning: " + warning);
    return remarks;
}

std::optional<std::string> predict_snapping_fights(const Setup& setup, double distance, double gap) {
    const double error = snapping_error(setup, distance, gpu_snapping_bits);
    // An offset's factor counts in the depth that a surface gains over a whole pixel.
    if (error <= gap || -setup.polygon_offset[0] >= std::ldexp(2.0, -gpu_snapping_bits)) return std::nullopt;
    return fmt::format(
        "a prediction, not a measurement: vertex snapping shows less in this renderer's depth than in a "
        "GPU's, where {} bits would need a gap of about {}. Run this on the GPU that you ship on",
        gpu_snapping_bits, round_up(error));
}

}  // namespace mts

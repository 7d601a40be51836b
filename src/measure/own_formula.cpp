#include "measure/own_formula.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/numbers.hpp"

namespace mts {

std::optional<double> formula_step(Renderer& renderer, const Setup& setup, double distance) {
    const DepthMapping mapping = map_depth(setup);
    const double nearer = setup.z_near > 0 ? distance * 0.95 : std::lerp(distance, setup.z_near, 0.05);
    const std::vector<double> depths =
        renderer.formula_depths(setup, mapping.pass_at(distance).range, {nearer, distance});
    const double slope = std::abs(depths[1] - depths[0]) / (distance - nearer);
    if (!(slope > 0)) return std::nullopt;
    return format_step(mapping.format, depths[1], mapping.technique.reversed) / slope;
}

std::optional<std::string> where_formula_ends(Renderer& renderer, const Setup& setup, double distance) {
    const DepthMapping mapping = map_depth(setup);
    if (mapping.technique.depth != nullptr || !renderer.allows_experiments()) return std::nullopt;
    const DepthRange& range = mapping.pass_at(distance).range;
    const auto depth_at = [&](double w) { return renderer.formula_depths(setup, range, {w}).front(); };
    const double depth = depth_at(distance);
    if (depth > 0 && depth < 1) return std::nullopt;

    const bool too_high = depth >= 1;
    const bool too_far = too_high != mapping.technique.reversed;
    double outside = distance;
    double inside = too_far ? range.z_near : range.z_far;
    // Enough to halve float32's whole range down to four digits.
    for (int step = 0; step < 256 && std::abs(outside - inside) > 1e-5 * std::abs(outside); ++step) {
        const double middle = (outside + inside) / 2;
        const double found = depth_at(middle);
        ((too_high ? found >= 1 : found <= 0) ? outside : inside) = middle;
    }
    return fmt::format("the formula reaches {} at {}, and gives no depth between 0 and 1 {} that",
                       too_high ? 1 : 0, brief(outside), too_far ? "beyond" : "nearer than");
}

}  // namespace mts

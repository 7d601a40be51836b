#include "measure/test_scene.hpp"

#include <fmt/format.h>

#include "core/numbers.hpp"

namespace mts {

FittingRange::FittingRange(const Setup& setup) {
    const DepthMapping mapping = map_depth(setup);
    const auto fitting = make_geometry(setup)->fitting({setup.z_near, mapping.farthest()});
    const DepthSpan span = fitting.value_or(DepthSpan{setup.z_near, setup.z_near});
    cover_kernel_ = fitting.has_value();
    name_ = name_of(setup.geometry);
    infinite_ = mapping.technique.infinite;
    const float below = float_at_most(span.nearest);
    nearest_ = below < span.nearest ? next_float(below) : below;
    farthest_ = float_at_most(setup.ortho > 0 ? span.farthest : std::max(span.farthest, 0.0));
}

float FittingRange::last_behind(float white) const {
    return infinite_ ? std::min(farthest_, float_at_most(white * 65536.0)) : farthest_;
}

std::optional<std::string> FittingRange::why_clipped(double distance) const {
    if (!cover_kernel_)
        return "the planes' horizon is inside the kernel; use less tilt or rotation, or a narrower field of "
               "view";
    if (nearest_ > farthest_) return "the turning planes are deeper than the clip range";
    if (distance > std::numeric_limits<float>::max() || static_cast<float>(distance) > farthest_) {
        return fmt::format("the {} cross the far plane; they fit up to {:.7g}", name_,
                           round_down(farthest_, 7));
    }
    if (static_cast<float>(distance) < nearest_)
        return fmt::format("the {} cross the near plane; they fit from {:.7g}", name_, round_up(nearest_, 7));
    return std::nullopt;
}

}  // namespace mts

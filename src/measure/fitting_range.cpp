#include "measure/fitting_range.hpp"

#include <fmt/format.h>

#include "core/floats.hpp"
#include "core/numbers.hpp"
#include "scene/planes.hpp"

namespace mts {
namespace {

// So that rounding does not clip them, and the paper's first distance, 1.005 times near, fits.
constexpr double surfaces_inset = 0.004;

}  // namespace

FittingRange::FittingRange(const Setup& setup) {
    const DepthMapping mapping = map_depth(setup);
    DepthSpan span{setup.z_near, mapping.farthest()};
    if (setup.on_surfaces()) {
        const auto inset = [&](double plane) {
            return std::min(std::abs(plane), setup.z_far - setup.z_near) * surfaces_inset;
        };
        span = {span.nearest + inset(span.nearest),
                span.farthest - std::max(inset(setup.z_far), float_step(setup.z_far - setup.z_near))};
    } else {
        const Planes planes(setup, setup);
        span = planes.fitting(span);
        cover_kernel_ = planes.cover_kernel();
    }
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

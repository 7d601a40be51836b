#include "depth/projection.hpp"

namespace mts {
namespace {

// For a clip range of [0, 1], z_clip is d times w_clip:
//
//   standard   d = f(w-n) / (w(f-n))   z_clip =  f/(f-n) w - fn/(f-n)
//   reversed   d = n(f-w) / (w(f-n))   z_clip = -n/(f-n) w + fn/(f-n)
//
// and the infinite forms are their limits as f grows.
DepthRow zero_to_one_row(const DepthMapping& mapping, double n, double f) {
    const bool reversed = mapping.technique.reversed;
    const double span = f - n;
    if (mapping.ortho) return reversed ? DepthRow{1 / span, f / span} : DepthRow{-1 / span, -n / span};
    if (mapping.technique.infinite) return reversed ? DepthRow{0, n} : DepthRow{-1, -n};
    return reversed ? DepthRow{n / span, f * n / span} : DepthRow{-f / span, -f * n / span};
}

}  // namespace

DepthRow depth_row(const DepthMapping& mapping, const DepthRange& range) {
    if (mapping.own_row) return *mapping.own_row;
    const DepthRow row = zero_to_one_row(mapping, range.z_near, range.z_far);
    if (mapping.zero_to_one) return row;
    // For [-1, 1] it is 2 z_clip - w_clip, where w_clip is -z_eye, or 1 for an orthographic camera.
    return mapping.ortho ? DepthRow{2 * row.scale, 2 * row.offset - 1}
                         : DepthRow{2 * row.scale + 1, 2 * row.offset};
}

}  // namespace mts

// The float32 positions that the black plane can take behind a given white one.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/floats.hpp"

namespace mts {

struct Positions {
    float white;
    float last;        // the farthest that fits in the clip range
    double tolerance;  // relative to the gap

    double gap(float black) const { return static_cast<double>(black) - white; }

    float at(double gap) const { return static_cast<float>(std::min<double>(white + gap, last)); }

    // The farthest position that still makes a tight bracket with `low`.
    float just_above(float low) const {
        return std::min(std::max(next_float(low), float_at_most(white + gap(low) * (1 + tolerance))), last);
    }

    bool tight(float low, float high) const { return high <= just_above(low); }

    // Strictly between two positions that are not neighbours, and as near to `wanted_gap` as that allows.
    float between(float low, float high, double wanted_gap) const {
        return std::clamp(at(wanted_gap), next_float(low), previous_float(high));
    }
};

}  // namespace mts

// The float32 grid on which every vertex position lies.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace mts {

inline float next_float(float value) { return std::nextafter(value, std::numeric_limits<float>::infinity()); }
inline float previous_float(float value) {
    return std::nextafter(value, -std::numeric_limits<float>::infinity());
}

inline float float_at_most(double value) {
    const auto nearest = static_cast<float>(std::min<double>(value, std::numeric_limits<float>::max()));
    return nearest > value ? previous_float(nearest) : nearest;
}

// float32(distance + gap). A gap that is exactly the step to another float, as every reported one is, must
// land on that float.
inline float float_behind(double distance, double gap) {
    const double sum = static_cast<float>(distance) + gap;
    return static_cast<float>(static_cast<float>(sum) == sum ? sum : distance + gap);
}

// The spacing of float32 values from `value` upwards.
inline double float_step(double value) {
    const double magnitude = std::max(std::abs(static_cast<float>(value)), std::numeric_limits<float>::min());
    return std::ldexp(1.0, std::ilogb(magnitude) - 23);
}

}  // namespace mts

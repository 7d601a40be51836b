// One row of `measure`: a set-up at a distance. It depends on nothing that was measured before.
#pragma once

#include "core/record.hpp"
#include "search/judge.hpp"
#include "settings/setup.hpp"

namespace mts {

class Gpu;

struct MeasureMode {
    Method method = Method::fast;
    bool safe = false;

    const char* method_name() const { return method == Method::fast ? "fast" : "readback"; }
};

// In a row's `reason`, where the user has to be told.
constexpr const char* disagreement = "occlusion queries and readback disagreed, so this is readback's result";

// The settings, the distance and what theory says of them.
Record predicted_row(const Setup& setup, double distance);

Record measure_point(Gpu& gpu, const Setup& setup, double distance, const MeasureMode& mode);

}  // namespace mts

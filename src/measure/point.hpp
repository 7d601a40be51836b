// One row of `measure`: a set-up at a distance. It depends on nothing that was measured before.
#pragma once

#include "results/point.hpp"

namespace mts {

class Gpu;
struct DeviceInfo;

struct MeasureMode {
    Method method = Method::fast;
    bool safe = false;
    MTS_FIELDS(method, safe)
};

// In a result's `reason`, where the user has to be told.
constexpr const char* disagreement = "occlusion queries and readback disagreed, so this is readback's result";

Origin origin_of(const DeviceInfo& device);

Theory theory_at(const Setup& setup, double distance);

Point measure_point(Gpu& gpu, const Setup& setup, double distance, const MeasureMode& mode);

}  // namespace mts

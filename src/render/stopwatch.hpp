#pragma once

#include <functional>
#include <optional>

#include "render/gpu.hpp"

namespace mts {

struct Timing {
    double wall_ms;
    std::optional<double> gpu_ms;  // what a timer query says, which some drivers get wrong
};

// From an idle device to an idle device.
Timing time_drawing(const Gpu& gpu, const std::function<void()>& draw);

}  // namespace mts

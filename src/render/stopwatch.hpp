#pragma once

#include <optional>

#include "render/painter.hpp"
#include "scene/shot.hpp"

namespace mts {

struct Timing {
    double wall_ms;
    std::optional<double> gpu_ms;  // what a timer query says, which some drivers get wrong
};

// From an idle device to an idle device.
Timing time_frames(const Gpu& gpu, Painter& painter, const Shot& shot, int frames);

}  // namespace mts

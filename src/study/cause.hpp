// What sets a result: the format, the float32 vertices, or the arithmetic between them.
#pragma once

#include "render/plane_rig.hpp"

namespace mts {

struct Cause {
    const char* name;
    std::string explanation;
    long frames;  // drawn for control measurements
};

// `fight` is the widest fight found.
Cause find_cause(Gpu& gpu, const Setup& setup, const Trial& fight, Method method);

// For a frame in which the white plane alone leaves holes.
std::string why_white_is_missing(const PlaneRig& rig, const Trial& trial);

}  // namespace mts

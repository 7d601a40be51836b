// Set-ups whose widest fights are too rare for any hunt to meet, so that no margin above its catch is safe.
#pragma once

#include "render/plane_rig.hpp"

namespace mts {

// What a hunt is about to call safe.
struct SafeClaim {
    float nearest;  // of the farthest octave
    float farthest;
    std::optional<Trial> worst;
    double gap;
};

// The reason, with a remedy, if the claim cannot be made.
std::optional<std::string> why_fights_are_unbounded(const Setup& setup, const PlaneRig& rig, Judge& judge,
                                                    const SafeClaim& claim);

}  // namespace mts

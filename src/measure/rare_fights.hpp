// Set-ups whose widest fights are too rare for any search to meet, so that no margin above the worst that it
// finds is safe.
#pragma once

#include "measure/test_scene.hpp"

namespace mts {

// What a search is about to call safe.
struct SafeClaim {
    float nearest;
    float farthest;
    std::optional<FloatView> worst;
    double gap;
};

// The reason, with a remedy, if the claim cannot be made.
std::optional<std::string> why_fights_are_unbounded(const Setup& setup, Judge& judge, const SafeClaim& claim);

}  // namespace mts

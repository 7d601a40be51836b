// What sets a result: the format, the float32 vertices, the arithmetic between them, snapping or triangle
// size.
#pragma once

#include "measure/test_scene.hpp"
#include "results/common.hpp"

namespace mts {

struct Cause {
    Limit limit;
    std::string explanation;
    long long frames;  // drawn for control measurements
};

// `fight` is the widest fight found.
Cause find_cause(Renderer& renderer, const Setup& setup, const View& fight, Method method);

// For a frame in which the white plane alone leaves holes.
std::string why_white_is_missing(const TestScene& scene, const View& view);

}  // namespace mts

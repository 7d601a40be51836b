// What sets a result: the format, the float32 vertices, the arithmetic between them, snapping or triangle
// size.
#pragma once

#include "measure/controls.hpp"
#include "results/common.hpp"

namespace mts {

struct Cause {
    Limit limit;
    std::string explanation;
    // Two mistakes that have a plain cure, where they are the cause.
    enum class Mistake { none, mediump, far_from_origin } mistake = Mistake::none;
};

Cause find_cause(Controls& controls);

// With the buffer that is really there, which need not be the one asked for.
Setup as_stored(Renderer& renderer, const Setup& setup);

// For a frame in which the white plane alone leaves holes.
std::string why_white_is_missing(const TestScene& scene, const View& view);

}  // namespace mts

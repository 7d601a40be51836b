// What a verdict rests on, and what may undo it on another device.
#pragma once

#include "results/check.hpp"
#include "settings/engine.hpp"

namespace mts {

// Direct3D 11 prescribes this many (functional specification, 3.4.1), so desktop GPUs have at least these.
constexpr int gpu_snapping_bits = 8;

std::string describe_camera(const Setup& setup);
std::string describe_rate(const Setup& setup);

// What the user did not say, each part ending in a semicolon.
std::string describe_guesses(const Setup& setup);

// One line: the geometry, the triangles, the viewport, the field of view and, on surfaces, the rate.
std::string describe_assumptions(const Setup& setup);

std::string describe_settling(double from, double safe_gap);

// The assumptions and the warnings, a line each.
Names remarks_on(const Check& check, const Engine& engine);

// For a pass on a renderer whose depth does not follow snapped vertices, or follows finer ones than a game's.
std::optional<std::string> predict_snapping_fights(const Setup& setup, double distance, double gap);

}  // namespace mts

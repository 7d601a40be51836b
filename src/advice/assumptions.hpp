// What a verdict rests on.
#pragma once

#include "core/log.hpp"
#include "results/check.hpp"
#include "settings/engine.hpp"

namespace mts {

// With the grid to which vertices snap.
std::string describe_camera(const Setup& setup);
std::string describe_rate(const Setup& setup);

// What the user did not say, each part ending in a semicolon.
std::string describe_guesses(const Setup& setup);

// One line: the geometry, the triangles, the viewport, the field of view and, on surfaces, the rate.
std::string describe_assumptions(const Setup& setup);

// Warnings of what the user's own options keep out of a verdict, each a sentence.
Names limits_of_pass(const Setup& setup, std::optional<double> nearest);

std::string describe_settling(double from, double safe_gap);

// The assumptions and the warnings, a line each.
Notes remarks_on(const Check& check, const Engine& engine);

}  // namespace mts

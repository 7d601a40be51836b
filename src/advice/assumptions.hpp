// What a verdict rests on.
#pragma once

#include "core/log.hpp"
#include "results/check.hpp"
#include "settings/engine.hpp"

namespace mts {

std::string describe_rate(const Setup& setup);

// What the user did not say, each part ending in a semicolon.
std::string describe_guesses(const Setup& setup);

// One line: the geometry, the triangles, the camera and, on surfaces, the rate.
std::string describe_assumptions(const Setup& setup);

std::optional<std::string> warning_of_few_views(const Setup& setup);

std::string describe_settling(double from, double safe_gap);

// The assumptions and the warnings, a line each.
Notes remarks_on(const Check& check, const Engine& engine);

}  // namespace mts

// From options to validated set-ups and requirements.
#pragma once

#include "options/options.hpp"
#include "settings/requirement.hpp"

namespace mts {

constexpr std::size_t max_setups = 10'000;

// Applies a pasted projection, a config's tables for this kind of camera and geometry, and `far = inf`.
Options with_plain_camera(Options options);

// Away from the world's origin, it matters how an engine multiplies its matrices. This applies [world].
Options far_from_the_origin(const Options& options);

// Every combination of technique, k, layers and format, in that order of nesting.
// Refuses a sweep in which no combination has a meaning.
std::vector<Setup> sweep_setups(const Options& options);

// The same for each near plane of a list.
std::vector<Setup> sweep_with_near(const Options& options);

// For commands that look at one set-up.
Setup single_setup(const Options& options);

// What is asked of the user's own renderer. It is validated once that has told its camera.
Setup setup_for_an_engine(const Options& options);

// Empty if none are named.
std::vector<double> read_distances(const Options& options, const Setup& setup);

// --distance and --gap, or else the config's list.
Requirements read_requirements(const Options& options);

// A gap, which may be zero.
double parse_gap(std::string_view text);

}  // namespace mts

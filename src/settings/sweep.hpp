// From options to validated set-ups.
#pragma once

#include <vector>

#include "settings/options.hpp"
#include "settings/setup.hpp"

namespace mts {

constexpr std::size_t max_setups = 10'000;

// Every combination of technique, k, layers and format, in that order of nesting.
// Refuses a sweep in which no combination has a meaning.
std::vector<Setup> sweep_setups(const Options& options);

// The same for each near plane of a list.
std::vector<Setup> sweep_with_near(const Options& options);

// For commands that look at one set-up.
Setup single_setup(const Options& options);

// --distances, or doublings from the farthest near plane. The first is a little past it, so that the turning
// planes fit. Where that plane is not above zero, they are spaced evenly.
std::vector<double> sweep_distances(const Options& options, const std::vector<Setup>& setups);

// "Surfaces `gap` apart must not fight anywhere up to `distance`."
struct Requirement {
    std::string name;
    double distance = 0;
    double gap = 0;
    std::optional<double> nearest{};  // they are never seen from nearer than this
    MTS_FIELDS(name, distance, gap, nearest)
};

using Requirements = std::vector<Requirement>;

// For a requirement that the user did not name.
std::string automatic_name(double distance, double gap, std::optional<double> nearest);

double farthest_of(const Requirements& requirements);
bool has_zero_gap(const Requirements& requirements);

// --distance and --gap, or else the config's list.
Requirements read_requirements(const Options& options);

// Ready for a shell; empty if there is no nearest distance.
std::string nearest_flag(std::optional<double> nearest);

// The `mts check` that holds this set-up to this requirement.
std::string check_line(const Setup& setup, const Requirement& requirement);

// A gap, which may be zero.
double parse_gap(std::string_view text);

}  // namespace mts

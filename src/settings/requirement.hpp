// "Surfaces `gap` apart must not fight anywhere up to `distance`."
#pragma once

#include "settings/setup.hpp"

namespace mts {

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

// Ready for a shell; empty if there is no nearest distance.
std::string nearest_flag(std::optional<double> nearest);

// The `mts check` that holds this set-up to this requirement.
std::string check_line(const Setup& setup, const Requirement& requirement);

}  // namespace mts

#include "settings/requirement.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "settings/settings.hpp"

namespace mts {

std::string nearest_flag(std::optional<double> nearest) {
    return nearest ? " --nearest " + exact(nearest) : "";
}

std::string check_line(const Setup& setup, const Requirement& requirement) {
    return command_line("check", setup, requirement.distance, requirement.gap) +
           nearest_flag(requirement.nearest) +
           (setup.plane_ratio > 0 ? " --plane-ratio " + exact(setup.plane_ratio) : "");
}

std::string automatic_name(double distance, double gap, std::optional<double> nearest) {
    return fmt::format("gap {}{} up to {}", gap, nearest ? fmt::format(" from {}", *nearest) : "", distance);
}

double farthest_of(const Requirements& requirements) {
    return std::ranges::max_element(requirements, {}, &Requirement::distance)->distance;
}

bool has_zero_gap(const Requirements& requirements) {
    return std::any_of(requirements.begin(), requirements.end(),
                       [](const Requirement& need) { return need.gap == 0; });
}

}  // namespace mts

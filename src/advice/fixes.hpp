// Set-ups that pass, as changes to the one in use: what to do, what it costs, and in which order to consider
// them.
#pragma once

#include <optional>

#include "results/check.hpp"
#include "settings/sweep.hpp"

namespace mts {

struct Fix {
    Setup setup;
    std::optional<double> safe;
    Names warnings;  // its check's
    Names changes{};
    Names prices{};
    int effort = 0;  // how invasive, on a scale that only orders the fixes
};

Setup using_technique(Setup setup, const std::string& technique, const std::string& format);

// A near plane up to here is taken to clip nothing that matters.
double harmless_near(const Requirement& requirement);

// For surfaces that are safe only up to `safe_to`, least invasive first. Each has yet to be measured.
std::vector<Fix> fixes_to_try(const Setup& current, const Requirement& requirement, double safe_to);

// Least invasive first, and one of each kind. A near plane beyond `max_near` is a last resort.
std::vector<Fix> rank_fixes(const Setup& current, const std::vector<Check>& passing, double max_near);

// What this set-up is known to break, each with the command that measures it.
Names artifact_warnings(const Setup& setup);

}  // namespace mts

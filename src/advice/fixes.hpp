// Set-ups that pass, as changes to the one in use: what to do, what it costs, and in which order to consider
// them.
#pragma once

#include <optional>

#include "results/check.hpp"

namespace mts {

struct Fix {
    Setup setup;
    std::optional<double> safe;
    Names warnings;  // its check's
    Names changes{};
    Names prices{};
    int effort = 0;  // how invasive, on a scale that only orders the fixes
};

// Least invasive first, and one of each kind. A near plane beyond `max_near` is a last resort.
std::vector<Fix> rank_fixes(const Setup& current, const std::vector<Check>& passing, double max_near);

// What this set-up is known to break, each with the command that measures it.
Names artifact_warnings(const Setup& setup);

}  // namespace mts

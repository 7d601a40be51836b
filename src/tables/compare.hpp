// Did precision regress?
#pragma once

#include "results/gate.hpp"
#include "tables/curves.hpp"

namespace mts {

struct CompareRules {
    double tolerance = 1.5;
    Names ignored;  // settings that differ on purpose
    bool across_renderers = false;
    bool list_unchanged = false;
};

// Its replays are NEW's fights at the first regressions.
GateReport compare(const CurveFile& old_file, const CurveFile& new_file, const CompareRules& rules);

}  // namespace mts

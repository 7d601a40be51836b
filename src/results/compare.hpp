// Did precision regress?
#pragma once

#include "results/gate.hpp"

namespace mts {

struct CompareRules {
    double tolerance = 1.5;
    Names ignored;  // settings that differ on purpose
    bool across_renderers = false;
    bool list_unchanged = false;
};

struct Comparison {
    GateReport report;
    std::vector<Replay> replays;  // NEW's fights at the first regressions
};

Comparison compare(const CurveFile& old_file, const CurveFile& new_file, const CompareRules& rules);

}  // namespace mts

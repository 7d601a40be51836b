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
    bool across_settings = false;
};

// By the index of a file's curve.
using LackingDistances = std::map<std::size_t, std::vector<double>>;

// What OLD and NEW lack, for a comparison across settings. The default distances follow the near plane, a
// config can name others, and a layer can end between them.
std::pair<LackingDistances, LackingDistances> distances_to_add(const CurveFile& old_file,
                                                               const CurveFile& new_file,
                                                               const CompareRules& rules);

// Its replays are NEW's fights at the first regressions.
GateReport compare(const CurveFile& old_file, const CurveFile& new_file, const CompareRules& rules);

}  // namespace mts

// What `advise` measures besides fixes. For a user who knows no gap: how close surfaces may be, and what
// would help most.
#pragma once

#include "advice/experiments.hpp"
#include "advice/fixes.hpp"
#include "measure/renderer.hpp"

namespace mts {

// A few round ones within the clip range, the nearest first.
std::vector<double> distances_to_survey(const Setup& setup, std::optional<double> nearest);

// The same measurement, as the check that passes at the safe gap, if there is one.
Check at_its_safe_gap(Check check);

struct SafeGapTask {
    Setup setup;
    double distance = 0;
    std::optional<double> nearest;
    bool with_cause = false;
    MTS_FIELDS(setup, distance, nearest, with_cause)

    Check run(Renderer& renderer) const;
};

// At most two changes that at least halve the safe gap of `known`: the one that helps most, and an easier
// one.
std::vector<Fix> find_improvements(Question question, const Check& known, const RunExperiments& run);

// `advise`'s table: every technique, and how far each setting can go under it.
struct RowTask {
    Setup setup;
    Requirements requirements;
    std::optional<Check> known{};
    MTS_FIELDS(setup, requirements, known)

    AdviceRow run(Renderer& renderer) const;
};

// `named` are the user's own set-ups. The first is the one in use, and `verdict` is its check.
std::vector<RowTask> plan_table(const Question& question, std::vector<Setup> named, const Check& verdict);

}  // namespace mts

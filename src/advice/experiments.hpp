// What `advise` tries: every technique, and the other usual remedies.
#pragma once

#include "advice/tuning.hpp"

namespace mts {

struct AdviceRequest {
    std::vector<Setup> named;  // by the user; the first is the one in use
    Names formats;             // to try each built-in technique on
    Requirements requirements;
};

// What an experiment measures, from its set-up.
enum class Aim {
    row_in_use,  // a row of the table
    other_row,
    as_it_is,
    fewest_layers,
    best_k,
    polygon_offset,
    control,  // for reversed depth that gains little: the set-up has a missing part supplied
};

struct Findings {
    std::vector<AdviceRow> table;  // the set-up in use first
    std::vector<Check> passing;    // every set-up that was confirmed to pass
    std::vector<Check> controls;
    MTS_FIELDS(table, passing, controls)

    void add(const Findings& more);
};

struct Experiment {
    Aim aim = Aim::as_it_is;
    Setup setup;
    Requirements requirements;
    std::optional<Check> known{};  // of the set-up in use
    MTS_FIELDS(aim, setup, requirements, known)

    Findings run(Renderer& renderer) const;
};

// `current` is the check of the set-up in use. Remedies are tried only if it fails.
std::vector<Experiment> plan_experiments(const AdviceRequest& request, const Check& current);

// No technique gets under the floor that snapping sets. If the table shows that floor, an offset is tried.
std::vector<Experiment> plan_against_snapping(const AdviceRequest& request, const Findings& findings);

// The row of the table with the least safe gap.
const Check& closest_check(const Findings& findings);

}  // namespace mts

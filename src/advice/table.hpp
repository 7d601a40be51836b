// `advise`'s table: every technique, and how far each setting can go under it.
#pragma once

#include "advice/fixes.hpp"
#include "measure/renderer.hpp"

namespace mts {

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

// Tries every technique and the other usual remedies against a user's requirements.
#pragma once

#include "study/lab.hpp"
#include "study/tuning.hpp"

namespace mts {

struct AdviceRequest {
    std::vector<Setup> named;  // by the user; the first is the one in use
    Names formats;             // to try each built-in technique on
    Requirements requirements;
};

// All are rows of check_requirement().
struct Findings {
    Records table;    // each technique and format, with min_near and max_distance; the one in use first
    Records passing;  // every set-up that was confirmed to pass
    Records
        controls;  // for reversed depth that gains little: with one missing part supplied, named in `control`
};

Findings explore(const Lab& lab, const AdviceRequest& request, const OnProgress& progress);

}  // namespace mts

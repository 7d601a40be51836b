// Is this gap safe at all distances up to this one?
#pragma once

#include "core/record.hpp"
#include "settings/sweep.hpp"

namespace mts {

class Gpu;

// Throws InputError if a requirement's surfaces are not inside the clip range.
void validate(const std::vector<Requirement>& requirements, const Setup& setup);

// A row with verdict, status, safe, the worst fight, limited_by and a sentence in `reason`.
Record check_requirement(Gpu& gpu, const Setup& setup, const Requirement& requirement);

enum class Look {
    full,     // the check's own frames, up to the first that fails it
    glimpse,  // a few frames, to steer a search: a failure is certain enough, a pass is not
};

struct Failure {
    std::optional<double> distance;  // of the fight that failed it
};

// Empty if all the requirements are met.
std::optional<Failure> first_failure(Gpu& gpu, const Setup& setup,
                                     const std::vector<Requirement>& requirements, Look look);

}  // namespace mts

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

// The same verdict, by the same frames, but stopping at the first that fails it.
bool meets(Gpu& gpu, const Setup& setup, const std::vector<Requirement>& requirements);

// A guess at that verdict from a few frames, to steer a search. False is certain enough; true is not.
bool might_meet(Gpu& gpu, const Setup& setup, const std::vector<Requirement>& requirements);

}  // namespace mts

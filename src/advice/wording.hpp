#pragma once

#include "advice/experiments.hpp"
#include "advice/fixes.hpp"

namespace mts {

// In plain words: how the set-up in use fares and why, and then the fixes or why there are none.
std::string advice_text(const Findings& findings, const std::vector<Fix>& fixes, const Setup& current,
                        const Requirements& requirements);

}  // namespace mts

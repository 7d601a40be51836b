#pragma once

#include <map>

#include "study/lab.hpp"
#include "study/plan.hpp"

namespace mts {

using RowsByPoint = std::map<std::size_t, Record>;

// Places an earlier run's rows among `points`. Rows that have been altered since are left out, to be measured
// again. Throws InputError if they come from other settings, another device or another version.
RowsByPoint adopt_rows(const Records& rows, const std::string& file, const Plan& plan, const Shard& shard,
                       const Lab& lab);

}  // namespace mts

// The row of a projection matrix that sets depth. Gilg et al. 2021, equations 1 to 4, for both clip ranges.
#pragma once

#include "depth/mapping.hpp"

namespace mts {

DepthRow depth_row(const DepthMapping& mapping, const DepthRange& range);

}  // namespace mts

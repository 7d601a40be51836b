#pragma once

#include "study/lab.hpp"

namespace mts {

// One row for each format: what was asked for, what the buffer really is, and the size of an offset unit.
Records survey_formats(const Lab& lab);

}  // namespace mts

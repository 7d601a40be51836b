#pragma once

#include "core/text.hpp"

namespace mts {

// One page that needs no network, from any mix of measure, cost and artifacts results.
std::string report_page(const Names& paths);

}  // namespace mts

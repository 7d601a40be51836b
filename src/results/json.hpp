#pragma once

#include <map>
#include <string>

#include "core/record.hpp"

namespace mts {

// An object of named lists of rows. Cells that are numbers become numbers, and empty ones null.
// Safe to put inside an HTML script element.
std::string tables_to_json(const std::map<std::string, Records>& tables);

}  // namespace mts

#pragma once

#include "results/gate.hpp"

namespace mts {

// An object of named lists of rows. Safe to put inside an HTML script element.
std::string tables_to_json(const std::map<std::string, Rows>& tables);

// One object, on one line.
std::string to_json(const Row& row);

std::string to_json(const GateReport& report);

}  // namespace mts

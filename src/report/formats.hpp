// Verdicts and rows in the forms that people, CI systems and scripts read.
#pragma once

#include "results/gate.hpp"

namespace mts {

// GitLab shows only the first of the cases that share a name.
GateReport with_unique_names(GateReport report);

std::string to_text(const GateReport& report);
std::string to_markdown(const GateReport& report);
std::string to_junit(const GateReport& report);

// An object of named lists of rows. Safe to put inside an HTML script element.
std::string tables_to_json(const std::map<std::string, Rows>& tables);

// One object, on one line.
std::string to_json(const Row& row);

std::string to_json(const GateReport& report);

}  // namespace mts

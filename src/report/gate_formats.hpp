// A gate's outcome in the forms that people and CI systems read. Its JSON is in json.hpp.
#pragma once

#include "results/gate.hpp"

namespace mts {

// GitLab shows only the first of the cases that share a name.
GateReport with_unique_names(GateReport report);

std::string to_text(const GateReport& report);
std::string to_markdown(const GateReport& report);
std::string to_junit(const GateReport& report);

}  // namespace mts

// A gate's outcome in the forms that people and CI systems read. Its JSON is in json.hpp.
#pragma once

#include "results/gate.hpp"

namespace mts {

std::string to_text(const GateReport& report);
std::string to_markdown(const GateReport& report);
std::string to_junit(const GateReport& report);

}  // namespace mts

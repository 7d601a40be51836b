// Messages for people. They go to standard error, which leaves standard output to data.
#pragma once

#include <string>
#include <string_view>

namespace mts {

void note(std::string_view message);
void warn(std::string_view message);
void warn_once(const std::string& message);

}  // namespace mts

// Tells the files that mts wrote from all others, so that an output replaces nothing else.
#pragma once

#include <string>

namespace mts {

// Whether this command wrote the file for this option, such as "junit", in any release. An option that is not
// known here has no files of its own.
bool is_earlier_output(const std::string& path, const std::string& command, const std::string& option);

// A config with a last line that shows whether it has been edited since.
std::string sealed_config(const std::string& text);

}  // namespace mts

// Tells the files that mts wrote from all others, so that an output replaces nothing else.
#pragma once

#include <string>

#include "core/image.hpp"

namespace mts {

// Whether this command wrote the file for this option, such as "junit", in any release. An option that is not
// known here has no files of its own.
bool is_earlier_output(const std::string& path, const std::string& command, const std::string& option);

// A config with a last line that shows whether it has been edited since.
std::string sealed_config(const std::string& text);

void write_png(const std::string& path, const Image& image);

// Whether a file that starts so is one of write_png().
bool is_own_png(std::string_view start);

// To `stem` + ".png", or to a numbered name if someone else's file has that one. Returns the path.
std::string save_png(const std::string& stem, const Image& image);

}  // namespace mts

#pragma once

#include <string>

#include "core/image.hpp"

namespace mts {

void write_png(const std::string& path, const Image& image);

// Whether a file that starts so is one of write_png().
bool is_own_png(std::string_view start);

// To `stem` + ".png", or to a numbered name if someone else's file has that one. Returns the path.
std::string save_png(const std::string& stem, const Image& image);

}  // namespace mts

#pragma once

#include <string>

#include "core/image.hpp"

namespace mts {

void write_png(const std::string& path, const Image& image);

}  // namespace mts

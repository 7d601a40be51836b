// Shaders, presets and the report's parts, compiled into the program by cmake/embed.cmake.
#pragma once

#include <map>
#include <string_view>

namespace mts {

// By path from the top of the source tree, such as "shaders/depth.vert".
const std::map<std::string_view, std::string_view>& embedded_files();

inline std::string_view embedded(std::string_view path) { return embedded_files().at(path); }

}  // namespace mts

#pragma once

#include <string>
#include <string_view>

namespace mts {

// Turns a file's bytes into UTF-8 with line feeds and no byte-order mark. `name` is for messages.
std::string decode_text(std::string bytes, std::string_view name);

}  // namespace mts

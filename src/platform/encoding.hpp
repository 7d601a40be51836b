#pragma once

#include <string>
#include <string_view>

namespace mts {

// Turns a file's bytes into UTF-8 with line feeds and no byte-order mark. `name` is for messages.
// `guessed`, unless it is null, is set if the encoding was a guess.
std::string decode_text(std::string bytes, std::string_view name, bool* guessed = nullptr);

}  // namespace mts

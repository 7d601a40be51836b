#pragma once

#include <string>
#include <string_view>

namespace mts {

// Turns a file's bytes into UTF-8 with line feeds and no byte-order mark. `name` is for messages.
// `guessed`, unless it is null, is set if the encoding was a guess.
std::string decode_text(std::string bytes, std::string_view name, bool* guessed = nullptr);

// Whether a byte-order mark says that these bytes are text.
bool is_marked_text(std::string_view bytes);

}  // namespace mts

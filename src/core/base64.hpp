// RFC 4648, as data: URIs have it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mts {

std::string to_base64(std::string_view bytes);

// Empty if it has other characters.
std::optional<std::string> from_base64(std::string_view text);

}  // namespace mts

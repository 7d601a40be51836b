#include "report/markup.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace mts {

std::string escape_xml(std::string_view text) {
    std::string escaped = replace_all(valid_text(text), "&", "&amp;");
    escaped = replace_all(replace_all(replace_all(escaped, "<", "&lt;"), ">", "&gt;"), "\"", "&quot;");
    // U+FFFE and U+FFFF are valid UTF-8, but not valid XML.
    return replace_all(replace_all(escaped, "\xEF\xBF\xBE", "?"), "\xEF\xBF\xBF", "?");
}

std::string escape_markdown(std::string_view text) {
    std::string escaped;
    for (const char letter : escape_xml(text)) {
        if (std::string_view("\\`*_[]|~$@").find(letter) != std::string_view::npos) escaped += '\\';
        escaped += letter == '\n' ? ' ' : letter;
    }
    return escaped;
}

std::string safe_file_name(std::string_view text) {
    constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyz0123456789+-.";
    std::string name = lower(text.substr(0, 180));
    std::replace_if(
        name.begin(), name.end(), [&](char letter) { return plain.find(letter) == std::string_view::npos; },
        '_');
    return name;
}

}  // namespace mts

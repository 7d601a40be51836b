#include "report/markup.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "platform/system.hpp"

namespace mts {

std::string valid_text(std::string_view text) {
    const auto as_given = to_utf8(text, "UTF-8");
    if (as_given) return printable(*as_given);
    // A file's name may be in Latin-1, beside parts' names in UTF-8.
    std::string mended;
    for (std::size_t at = 0; at < text.size();) {
        std::size_t length = 1;
        while (length <= 4 && !to_utf8(text.substr(at, length), "UTF-8")) ++length;
        mended += length <= 4 ? std::string(text.substr(at, length))
                              : to_utf8(text.substr(at, 1), "WINDOWS-1252").value_or("?");
        at += length <= 4 ? length : 1;
    }
    return printable(mended);
}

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

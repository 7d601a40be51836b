#include "platform/encoding.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/error.hpp"
#include "core/log.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

using namespace std::string_view_literals;

const char* wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    if (bytes.size() >= 4 && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0) return "UTF-16LE";
    if (bytes.size() >= 4 && bytes[1] != 0 && bytes[0] == 0 && bytes[2] == 0) return "UTF-16BE";
    return nullptr;
}

void unify_line_ends(std::string& text) {
    std::size_t kept = 0;
    bool after_return = false;
    for (const char letter : text) {
        if (letter != '\n' || !after_return) text[kept++] = letter == '\r' ? '\n' : letter;
        after_return = letter == '\r';
    }
    text.resize(kept);
}

}  // namespace

bool is_marked_text(std::string_view bytes) {
    return bytes.starts_with("\xEF\xBB\xBF") || bytes.starts_with("\xFF\xFE") ||
           bytes.starts_with("\xFE\xFF");
}

std::string decode_text(std::string bytes, std::string_view name, bool* guessed) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError("{} is a workbook or an archive, not text; save it as CSV", name);
    }
    const char* wide = wide_encoding(bytes);
    if (wide == nullptr && bytes.find('\0') != std::string::npos) {
        const auto before = bytes.begin() + static_cast<std::ptrdiff_t>(bytes.find('\0'));
        throw InputError("{}:{}: a zero byte; this is not a text file, or it is damaged", name,
                         std::count(bytes.begin(), before, '\n') + 1);
    }
    if (wide != nullptr || std::any_of(bytes.begin(), bytes.end(), [](char c) { return (c & 0x80) != 0; })) {
        auto text = to_utf8(bytes, wide != nullptr ? wide : "UTF-8");
        if (!text && wide == nullptr) {
            text = to_utf8(bytes, "WINDOWS-1252");
            if (guessed != nullptr) *guessed = true;
            if (text) warn(fmt::format("{} is not UTF-8; reading it as Windows-1252", name));
        }
        if (!text)
            throw InputError(
                "{} is not valid {}, so its encoding is another, such as a legacy code page; save it as "
                "UTF-8",
                name, wide ? wide : "UTF-8");
        bytes = std::move(*text);
    }
    while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    unify_line_ends(bytes);
    return bytes;
}

}  // namespace mts

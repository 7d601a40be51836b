#include "report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/numbers.hpp"
#include "core/text.hpp"

namespace mts {
namespace {

// A gap that must be kept is rounded up.
std::string shown(const Cell& cell, bool lower_bound) {
    const std::string text = to_text(cell);
    const auto* number = std::get_if<double>(&cell);
    if (number == nullptr || text.size() <= 6 || (*number == std::floor(*number) && text.size() <= 10))
        return text.empty() ? "-" : printable(text);
    return lower_bound ? brief_up(*number) : brief(*number);
}

}  // namespace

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

std::string to_text_table(const Names& columns, const Rows& rows) {
    Names lines(rows.size() + 1);
    for (const std::string& column : columns) {
        if (std::all_of(rows.begin(), rows.end(),
                        [&](const Row& row) { return cell_at(row, column).index() == 0; }))
            continue;
        Names cells{column};
        for (const Row& row : rows)
            cells.push_back(shown(cell_at(row, column), column == "safe" || column == "mts"));
        std::size_t width = 0;
        for (const std::string& text : cells) width = std::max(width, text.size());
        for (std::size_t i = 0; i < cells.size(); ++i) lines[i] += fmt::format("{:<{}}  ", cells[i], width);
    }
    for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
    return join(lines, "\n") + "\n";
}

}  // namespace mts

#include "tables/csv_writer.hpp"

#include <fmt/format.h>

namespace mts {
namespace {

// The apostrophe itself is guarded, so that text which starts with one comes back unchanged.
bool needs_guard(std::string_view text) {
    return !text.empty() && std::string_view("=+-@\t\r'").find(text.front()) != std::string_view::npos;
}

std::string csv_cell(const Cell& cell) {
    std::string guarded = to_text(cell);
    if (std::holds_alternative<std::string>(cell)) guarded = guard_formula(guarded);
    // Semicolons and tabs too: a spreadsheet that splits on them would otherwise start a new cell there.
    if (guarded.find_first_of(",;\t\"\r\n") == std::string::npos) return guarded;
    return fmt::format("\"{}\"", replace_all(guarded, "\"", "\"\""));
}

}  // namespace

std::string guard_formula(std::string_view text) {
    return fmt::format("{}{}", needs_guard(text) ? "'" : "", text);
}

std::string_view unguard_formula(std::string_view text) {
    return text.starts_with('\'') && needs_guard(text.substr(1)) ? text.substr(1) : text;
}

std::string csv_header(const Names& columns) { return join(columns, ",") + "\r\n"; }

std::string csv_row(const Names& columns, const Row& row) {
    Names cells;
    for (const std::string& column : columns) cells.push_back(csv_cell(cell_at(row, column)));
    return csv_header(cells);
}

std::string to_csv(const Names& columns, const Rows& rows) {
    std::string text = csv_header(columns);
    for (const Row& row : rows) text += csv_row(columns, row);
    return text;
}

}  // namespace mts

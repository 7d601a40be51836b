// CSV as we write it, and as spreadsheets save it: where the header is, what separates the cells, and how
// numbers are spelled.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/cell.hpp"
#include "core/text.hpp"

namespace mts {

constexpr std::size_t max_line_bytes = 1 << 20;
constexpr std::size_t max_title_lines = 1000;

struct CsvLayout {
    char delimiter;
    Names header;            // in lower case, with underscores
    std::string_view body;   // what follows the header
    std::size_t first_line;  // the body's
};

// The header is the first line that names both `technique` and `format`.
CsvLayout find_layout(std::string_view text, std::string_view name);

// Those that are not blank, without parsing them.
std::size_t count_rows(const CsvLayout& layout);

// Calls `row` with each row that is not blank and the line it starts on, until it returns false.
void for_each_csv_row(const CsvLayout& layout, std::string_view name,
                      const std::function<bool(std::size_t line, const Names& cells)>& row);

// '.' or ',' if this number can only be read with that decimal mark.
std::optional<char> decimal_mark_shown(std::string_view number);

// Without thousands separators, and with a decimal point. `mark` is empty if the file does not show it.
double read_cell_number(std::string_view number, std::optional<char> mark);

// RFC 4180, with text kept from running as a spreadsheet formula.
std::string csv_header(const Names& columns);
std::string csv_row(const Names& columns, const Row& row);
std::string to_csv(const Names& columns, const Rows& rows);

// Text that a spreadsheet would evaluate gets an apostrophe in front, which the reader takes off again.
std::string guard_formula(std::string_view text);
std::string_view unguard_formula(std::string_view text);

}  // namespace mts

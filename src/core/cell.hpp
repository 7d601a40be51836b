// A value on its way into CSV, JSON or a table for people. Its form follows from its type.
#pragma once

#include <map>
#include <variant>

#include "core/fields.hpp"
#include "core/numbers.hpp"

namespace mts {

// Empty, a count, a number, or text.
using Cell = std::variant<std::monostate, long long, double, std::string>;
using Row = std::map<std::string, Cell, std::less<>>;
using Rows = std::vector<Row>;

// How a spreadsheet may have changed a cell: text not at all, a keyword in its letter case.
enum class CellKind { text, keyword, number };

template <class T>
constexpr CellKind cell_kind() {
    if constexpr (is_optional<T>) {
        return cell_kind<typename T::value_type>();
    } else if constexpr (std::is_same_v<T, std::string> || std::is_same_v<T, std::vector<double>>) {
        return CellKind::text;
    } else {
        return std::is_arithmetic_v<T> && !std::is_same_v<T, bool> ? CellKind::number : CellKind::keyword;
    }
}

// A struct that stands in one cell has text() and parse().
template <class T>
Cell to_cell(const T& value) {
    if constexpr (is_optional<T>) {
        return value ? to_cell(*value) : Cell{};
    } else if constexpr (std::is_same_v<T, bool>) {
        return value ? "yes" : "no";
    } else if constexpr (std::is_integral_v<T>) {
        return static_cast<long long>(value);
    } else if constexpr (std::is_floating_point_v<T>) {
        return static_cast<double>(value);
    } else if constexpr (std::is_enum_v<T>) {
        return name_of(value);
    } else if constexpr (std::is_same_v<T, std::string>) {
        return value.empty() ? Cell{} : value;
    } else if constexpr (std::is_same_v<T, std::vector<double>>) {
        return to_cell(exact_list(value));
    } else if constexpr (std::is_same_v<T, Names>) {
        return to_cell(join(value, " | "));
    } else {
        return value.text();
    }
}

inline std::string to_text(const Cell& cell) {
    if (const auto* count = std::get_if<long long>(&cell)) return std::to_string(*count);
    if (const auto* number = std::get_if<double>(&cell)) return exact(*number);
    return cell.index() == 0 ? "" : std::get<std::string>(cell);
}

// A column that the row lacks is empty.
inline const Cell& cell_at(const Row& row, std::string_view column) {
    static const Cell empty;
    const auto found = row.find(column);
    return found == row.end() ? empty : found->second;
}

// The cells of these columns that are not empty.
inline Row only(const Row& row, const Names& columns) {
    Row kept;
    for (const std::string& column : columns) {
        if (cell_at(row, column).index() != 0) kept[column] = cell_at(row, column);
    }
    return kept;
}

}  // namespace mts

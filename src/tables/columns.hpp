// From results to rows, and the columns of each kind of file.
#pragma once

#include "core/cell.hpp"
#include "settings/settings.hpp"

namespace mts {

// A struct with text() stands in one cell. Any other is spread over the columns of its fields.
template <class T>
concept SpansColumns = HasFields<T> && !requires(const T& value) {
    value.text();
};

// Calls `visit(name, member)` for each column that is not a setting's.
template <class Result, class Visit>
void for_each_column(Result& result, const Visit& visit) {
    for_each_field(result, [&](const std::string& name, auto& member) {
        using Type = std::remove_cvref_t<decltype(member)>;
        if constexpr (SpansColumns<Type>) {
            for_each_column(member, visit);
        } else if constexpr (!std::is_same_v<Type, Setup>) {
            visit(name, member);
        }
    });
}

template <class Result>
const Setup* setup_in(const Result& result) {
    if constexpr (requires { result.setup; }) return &result.setup;
    if constexpr (requires { result.check; }) return &result.check.setup;
    return nullptr;
}

template <class Result>
Row to_row(const Result& result) {
    Row row = setup_in(result) != nullptr ? setup_cells(*setup_in(result)) : Row{};
    for_each_column(result,
                    [&](const std::string& name, const auto& member) { row[name] = to_cell(member); });
    return row;
}

template <class Result>
Rows to_rows(const std::vector<Result>& results) {
    Rows rows;
    rows.reserve(results.size());
    for (const Result& result : results) rows.push_back(to_row(result));
    return rows;
}

template <class Result>
Names own_columns() {
    Names names;
    const Result blank{};
    for_each_column(blank, [&](const std::string& name, const auto&) { names.push_back(name); });
    return names;
}

// The columns that lead a file, in the order of format version 1; then the result's other fields; then the
// other settings. A part is a shard, or a run in progress.
const Names& measure_columns();
const Names& part_columns();
const Names& predict_columns();
const Names& probe_columns();
const Names& check_columns();
const Names& advise_columns();
const Names& artifacts_columns();
const Names& cost_columns();
const Names& scan_columns();

// All that this command's result can have. None for a command that writes no result.
const Names& columns_of(std::string_view command);

// The command whose result has these columns.
std::string command_with_columns(const Names& header);

}  // namespace mts

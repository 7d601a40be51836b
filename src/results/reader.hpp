// The one reader of result files. Its rows are as the writer made them, whatever a spreadsheet did between.
#pragma once

#include <functional>

#include "results/columns.hpp"

namespace mts {

constexpr std::size_t max_result_bytes = std::size_t{2} << 30;
constexpr std::size_t max_result_rows = 4'000'000;

struct ReadRow {
    const TableKind& kind;
    std::size_t line;
    const Record& cells;  // valid only during the call
    bool same_setup;      // as the row before
};

using RowVisitor = std::function<void(const ReadRow&)>;

// Streams the rows, since a file may hold millions. A visitor's InputError gets the row's line.
void parse_results(std::string_view text, const std::string& name, const RowVisitor& visit);
void read_results(const std::string& path, const RowVisitor& visit);

// Refuses any other kind of file.
void require_measure_row(const ReadRow& row);

}  // namespace mts

// The columns of each kind of result file. docs/results.md says what they mean.
#pragma once

#include <string>
#include <vector>

#include "settings/settings.hpp"

namespace mts {

constexpr int result_schema = 1;

enum class Status : unsigned char { ok, unresolved, clipped, unsupported };
const std::string& name_of(Status status);
Status parse_status(const std::string& text);

struct Column {
    std::string name;
    CellKind kind;
};

struct TableKind {
    std::string name;  // the command that writes it
    Names required;    // what a reader cannot do without, besides technique and format
    std::vector<Column> columns;

    Names header() const;
};

const TableKind& measure_table();
// A shard, or a run in progress: a measure table whose rows also say where in the plan they belong.
const TableKind& part_table();
const TableKind& predict_table();
const TableKind& probe_table();
const TableKind& check_table();
const TableKind& advise_table();
const TableKind& artifacts_table();
const TableKind& cost_table();

bool is_setting_column(std::string_view column);
const char* tool_version();

// The schema, the version and every setting: the start of any row.
Record start_row(const Setup& setup);

// The technique's label, for a row of any kind.
std::string row_label(const Record& row);

// For messages, such as "log-vertex k=1 on d24 at 4096".
std::string point_label(const Setup& setup, double distance);

}  // namespace mts

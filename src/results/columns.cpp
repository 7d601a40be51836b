#include "results/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace mts {
namespace {

// `own` lists columns by name; a trailing # marks a number and a trailing ! a keyword. The settings of the
// given topics that are not among them follow.
TableKind table(const char* name, Names required, const std::string& own, const std::set<Topic>& topics) {
    TableKind kind{name, std::move(required), {}};
    for (std::string column : split(own, ' ')) {
        CellKind cell_kind = column.ends_with('#')   ? CellKind::number
                             : column.ends_with('!') ? CellKind::keyword
                                                     : CellKind::text;
        if (cell_kind != CellKind::text) column.pop_back();
        if (is_setting_column(column)) cell_kind = find_setting(replace_all(column, "_", "-")).codec.kind;
        kind.columns.push_back({column, cell_kind});
    }
    const Names placed = kind.header();
    for (const Setting& setting : settings()) {
        if (topics.contains(setting.topic) && !contains(placed, setting.column()))
            kind.columns.push_back({setting.column(), setting.codec.kind});
    }
    return kind;
}

const Names status_names = {"ok", "unresolved", "clipped", "unsupported"};
const std::set<Topic> all_topics = {Topic::depth, Topic::view, Topic::planes};
const std::string device_columns = " renderer driver tool_version software! schema#";

const std::string measure_columns =
    "schema# technique format clip_range near far k layers distance# status! mts# fights_at# frames# "
    "vertex_limit# "
    "predicted# reason renderer driver tool_version safe# limited_by! fight_pose# safe_status! "
    "worst_distance# "
    "worst_gap# worst_pose# storage! shader_bits# software! pixels# method!";

}  // namespace

const std::string& name_of(Status status) { return status_names[static_cast<std::size_t>(status)]; }

Status parse_status(const std::string& text) {
    return static_cast<Status>(parse_name("status", text, status_names));
}

Names TableKind::header() const {
    Names names;
    for (const Column& column : columns) names.push_back(column.name);
    return names;
}

const TableKind& measure_table() {
    static const TableKind kind = table("measure", {"distance", "mts"}, measure_columns, all_topics);
    return kind;
}

const TableKind& part_table() {
    static const TableKind kind =
        table("measure", {"distance", "mts", "part", "point", "plan_size", "plan"},
              measure_columns + " part! point# plan_size! plan! checksum!", all_topics);
    return kind;
}

const TableKind& predict_table() {
    static const TableKind kind =
        table("predict", {},
              "technique format distance# predicted# vertex_limit# reason tool_version schema#", all_topics);
    return kind;
}

const TableKind& probe_table() {
    static const TableKind kind = table("probe", {},
                                        "technique format distance# gap# verdict! fighting_poses# "
                                        "fight_pose# worst_pixels# ties# inversions# pixels# reason" +
                                            device_columns,
                                        all_topics);
    return kind;
}

const TableKind& check_table() {
    static const TableKind kind = table("check", {},
                                        "requirement technique format distance# gap# verdict! status! safe# "
                                        "worst_distance# worst_gap# worst_pose# limited_by! reason storage!" +
                                            device_columns,
                                        all_topics);
    return kind;
}

const TableKind& advise_table() {
    static const TableKind kind = table(
        "advise", {},
        "technique format verdict! safe# min_near# max_distance# distance# gap# limited_by! reason storage!" +
            device_columns,
        all_topics);
    return kind;
}

const TableKind& artifacts_table() {
    static const TableKind kind = table("artifacts", {"scene", "wrong_pixels", "pixels"},
                                        "scene! technique format subdivisions wrong_pixels# pixels# status! "
                                        "reason frames# wrong_frames# distance# gap# "
                                        "triangle_size# largest_safe_triangle# shake_pixels#" +
                                            device_columns,
                                        {Topic::depth, Topic::view});
    return kind;
}

const TableKind& cost_table() {
    static const TableKind kind = table("cost", {"workload", "ms", "ratio"},
                                        "technique format workload! ms# ratio# spread# clock! rounds# "
                                        "repeats# bytes_per_sample# status! reason" +
                                            device_columns,
                                        {Topic::depth, Topic::view});
    return kind;
}

bool is_setting_column(std::string_view column) {
    return std::any_of(settings().begin(), settings().end(),
                       [&](const Setting& setting) { return setting.column() == column; });
}

const char* tool_version() { return MTS_VERSION; }

Record start_row(const Setup& setup) {
    Record row = setup_cells(setup);
    row["schema"] = std::to_string(result_schema);
    row["tool_version"] = tool_version();
    return row;
}

std::string row_label(const Record& row) { return technique_label(setup_from_cells(row)); }

std::string point_label(const Setup& setup, double distance) {
    return fmt::format("{} on {} at {}", technique_label(setup), setup.format, distance);
}

}  // namespace mts

#include "results/curves.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "results/parts.hpp"
#include "results/reader.hpp"

namespace mts {
namespace {

std::optional<Fight> fight_in(const Record& row, const char* distance, const char* gap, const char* pose) {
    const auto at = try_number(cell(row, distance));
    const auto width = try_number(cell(row, gap));
    if (!at || !width) return std::nullopt;
    const std::string& number = cell(row, pose);
    return Fight{*at, *width,
                 number.empty() ? 0 : located(pose, [&] { return parse_integer(number, 0, 2'000'000'000); })};
}

CurvePoint read_point(const ReadRow& read) {
    const Record& row = read.cells;
    const auto safe = try_number(cell(row, "safe"));
    const std::string& safe_status = cell(row, "safe_status");
    if (safe_status == "ok" && !safe) throw InputError("safe_status is ok, but safe is empty");
    return {*try_number(cell(row, "distance")),
            try_number(cell(row, "mts")).value_or(0),
            safe.value_or(0),
            read_fight(row),
            read_worst_fight(row),
            static_cast<std::uint32_t>(read.line),
            parse_status(cell(row, "status")),
            safe                  ? Status::ok
            : safe_status.empty() ? std::nullopt
                                  : std::optional(parse_status(safe_status))};
}

void sort_points(Curve& curve, const std::string& path) {
    auto& points = curve.points;
    std::stable_sort(points.begin(), points.end(),
                     [](const auto& a, const auto& b) { return a.distance < b.distance; });
    const auto twin = std::adjacent_find(
        points.begin(), points.end(), [](const auto& a, const auto& b) { return a.distance == b.distance; });
    if (twin == points.end()) return;
    throw InputError(
        "{}:{}: {} is also on line {}. Either the row is repeated, or rounding has made two distances one",
        path, twin[1].line, point_label(curve.setup(), twin->distance), twin->line);
}

}  // namespace

std::optional<Fight> read_fight(const Record& row) {
    return fight_in(row, "distance", "fights_at", "fight_pose");
}

std::optional<Fight> read_worst_fight(const Record& row) {
    return fight_in(row, "worst_distance", "worst_gap", "worst_pose");
}

Setup Curve::setup() const {
    const Names texts = split(cells, '\n');
    Record row;
    for (std::size_t i = 0; i < settings().size(); ++i) row[settings()[i].column()] = texts[i];
    return setup_from_cells(row);
}

CurveFile read_curves(const std::string& path) {
    CurveFile file;
    file.path = path;
    Names columns;
    for (const Setting& setting : settings()) columns.push_back(setting.column());
    std::unordered_map<std::string, std::size_t> index_of;
    std::size_t current = 0;
    read_results(path, [&](const ReadRow& read) {
        require_measure_row(read);
        const Record& row = read.cells;
        if (is_unfinished(row))
            throw InputError("this run did not finish; complete it with `mts measure --resume`");
        if (!read.same_setup) {
            std::string cells;
            for (const std::string& column : columns) cells.append(cell(row, column)).append("\n");
            current = index_of.try_emplace(cells, file.curves.size()).first->second;
            if (current == file.curves.size()) file.curves.push_back({std::move(cells), "", {}});
        }
        Curve& curve = file.curves[current];
        curve.points.push_back(read_point(read));
        if (curve.storage.empty()) curve.storage = cell(row, "storage");
        file.renderers.insert(cell(row, "renderer"));
        file.drivers.insert(cell(row, "driver"));
        file.software = file.software || cell(row, "software") == "yes";
        if (row.contains("part")) file.shards.insert(cell(row, "part"));
    });
    for (Curve& curve : file.curves) sort_points(curve, path);
    return file;
}

}  // namespace mts

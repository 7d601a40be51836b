#include "results/parts.hpp"

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "results/columns.hpp"
#include "results/csv_writer.hpp"

namespace mts {
namespace {

constexpr int max_shards = 10'000;

std::string checksum(const Record& row) {
    static const Names columns = measure_table().header();
    return fingerprint(csv_row(columns, row));
}

}  // namespace

Shard parse_shard(std::string_view text) {
    const Names parts = split(text, '/');
    if (parts.size() != 2) throw InputError("'{}' is not of the form I/N, such as 1/4", excerpt(text));
    const int count = located("N", [&] { return parse_integer(parts[1], 1, max_shards); });
    return {located("I, which counts from 1 to N", [&] { return parse_integer(parts[0], 1, count); }), count};
}

void stamp_part(Record& row, const PlanStamp& stamp, std::size_t point, bool finished) {
    // In words, since a spreadsheet would read 1/4 as a date.
    row["part"] =
        fmt::format("{}shard {} of {}", finished ? "" : "unfinished ", stamp.shard.index, stamp.shard.count);
    row["point"] = std::to_string(point + 1);
    row["plan_size"] = fmt::format("{}x{}", stamp.setups, stamp.distances);
    row["plan"] = stamp.plan;
    row["checksum"] = checksum(row);
}

bool is_unfinished(const Record& row) { return cell(row, "part").starts_with("unfinished"); }

bool checksum_holds(const Record& row) { return cell(row, "checksum") == checksum(row); }

std::string setup_key(const Record& row) {
    std::string key;
    for (const Setting& setting : settings()) key.append("\n").append(cell(row, setting.column()));
    return key;
}

std::string point_key(const Record& row) { return cell(row, "distance") + setup_key(row); }

}  // namespace mts

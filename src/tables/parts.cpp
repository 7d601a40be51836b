#include "tables/parts.hpp"

#include "core/error.hpp"
#include "tables/columns.hpp"
#include "tables/csv.hpp"
#include "tables/old_files.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

constexpr int max_shards = 10'000;
constexpr std::string_view unfinished_mark = "unfinished ";

}  // namespace

Shard parse_shard(std::string_view text) {
    const Names parts = split(text, '/');
    if (parts.size() != 2) throw InputError("'{}' is not of the form I/N, such as 1/4", excerpt(text));
    const int count = located("N", [&] { return parse_integer(parts[1], 1, max_shards); });
    return {located("I, which counts from 1 to N", [&] { return parse_integer(parts[0], 1, count); }), count};
}

std::string Part::text() const {
    return fmt::format("{}shard {} of {}", finished ? "" : unfinished_mark, shard.index, shard.count);
}

Part Part::parse(std::string_view text) {
    const std::string numbers = replace_all(replace_all(text, unfinished_mark, ""), "shard ", "");
    return {parse_shard(replace_all(numbers, " of ", "/")), !text.starts_with(unfinished_mark)};
}

std::string PlanSize::text() const { return fmt::format("{}x{}", setups, distances); }

PlanSize PlanSize::parse(std::string_view text) {
    const Names sides = split(text, 'x');
    if (sides.size() != 2) throw InputError("'{}' is not of the form SETUPSxDISTANCES", excerpt(text));
    const int setups = parse_integer(sides[0], 1, static_cast<int>(max_result_rows));
    return {setups, parse_integer(sides[1], 1, static_cast<int>(max_result_rows) / setups)};
}

std::string checksum_of(const Point& point) {
    return fingerprint(csv_row(checksum_columns(), to_row(point)));
}

Row part_row(const Point& point, PlaceInPlan place) {
    place.checksum = checksum_of(point);
    Row row = to_row(point);
    row.merge(to_row(place));
    return row;
}

std::string point_key(const Setup& setup, double distance) { return exact(distance) + setup_key(setup); }

}  // namespace mts

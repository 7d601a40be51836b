#include <map>
#include <set>
#include <unordered_map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/numbers.hpp"
#include "results/csv_writer.hpp"
#include "results/parts.hpp"
#include "results/reader.hpp"

namespace mts {
namespace {

// Counts every fault of one kind, and names the first few.
struct Faults {
    const char* kind;
    std::size_t count = 0;
    std::string named{};

    template <class Describe>
    void add(const Describe& describe) {
        if (++count <= 20) named += "\n  " + describe();
    }

    std::string text() const {
        return count == 0 ? ""
                          : fmt::format("\n{} {} {}:{}{}", count, kind, count == 1 ? "point" : "points",
                                        named, count > 20 ? "\n  ..." : "");
    }
};

class Merger {
public:
    void add_file(const std::string& path) {
        std::size_t altered = 0;
        read_results(path, [&](const ReadRow& row) {
            require_measure_row(row);
            if (row.cells.contains("plan") && !checksum_holds(row.cells)) ++altered;
            add_row(row.cells, fmt::format("{}:{}", path, row.line));
        });
        if (altered > 0) {
            warn(fmt::format(
                "{}: {} rows were rounded or edited after they were measured; they are merged as they stand",
                path, altered));
        }
    }

    std::string finish() {
        if (entries_.empty()) throw InputError("the files have no rows");
        const std::string faults = find_missing() + repeated_.text() + conflicting_.text();
        if (!faults.empty()) throw InputError("cannot merge:{}", faults);
        std::string text = csv_header(columns_);
        for (const auto& [point, entry] : entries_) text += entry.line;
        return text;
    }

private:
    struct Entry {
        std::string line;
        std::string origin;
    };

    void require_same_run(const Record& row, const std::string& origin) {
        if (first_origin_.empty()) {
            first_ = row;
            first_origin_ = origin;
        }
        if (cell(row, "plan") != cell(first_, "plan") ||
            cell(row, "plan_size") != cell(first_, "plan_size")) {
            throw InputError(
                "conflicting plans: this row was measured with other settings or distances than {}",
                first_origin_);
        }
        for (const char* column : {"renderer", "driver", "tool_version"}) {
            if (lower(cell(row, column)) == lower(cell(first_, column))) continue;
            throw InputError(
                "conflicting {}: '{}' here, but '{}' at {}. One result file holds one device's results",
                column, cell(row, column), cell(first_, column), first_origin_);
        }
    }

    // Shards say where their rows belong. Whole results are joined in the order given.
    std::size_t place(const Record& row) {
        if (!row.contains("plan")) return places_.try_emplace(point_key(row), places_.size()).first->second;
        const Names size = split(cell(row, "plan_size"), 'x');
        if (size.size() != 2) throw InputError("plan_size is damaged");
        const int setups = parse_integer(size[0], 1, static_cast<int>(max_result_rows));
        const int distances = parse_integer(size[1], 1, static_cast<int>(max_result_rows) / setups);
        distances_ = static_cast<std::size_t>(distances);
        points_ = static_cast<std::size_t>(setups) * distances_;
        const auto point = static_cast<std::size_t>(
            located("point", [&] { return parse_integer(cell(row, "point"), 1, setups * distances); }) - 1);
        if (!setup_names_.contains(point / distances_)) {
            setup_names_[point / distances_] = row_label(row) + " on " + cell(row, "format");
        }
        distance_names_.try_emplace(point % distances_, cell(row, "distance"));
        parts_.insert(cell(row, "part"));
        return point;
    }

    void add_row(const Record& row, const std::string& origin) {
        require_same_run(row, origin);
        const Entry entry{csv_row(columns_, row), origin};
        const auto [found, added] = entries_.try_emplace(place(row), entry);
        if (added) return;
        const Entry& earlier = found->second;
        (earlier.line == entry.line ? repeated_ : conflicting_).add([&] {
            return fmt::format("{}, at {} and {}",
                               point_label(setup_from_cells(row), *try_number(cell(row, "distance"))),
                               earlier.origin, origin);
        });
    }

    // A plan is a grid, so the rows that are there name the set-up and the distance of most that are not.
    std::string find_missing() const {
        Faults missing{"missing"};
        const auto name = [](const auto& names, std::size_t index, const char* what) {
            return names.contains(index) ? names.at(index) : fmt::format("{} number {}", what, index + 1);
        };
        for (std::size_t point = 0; point < points_; ++point) {
            if (entries_.contains(point)) continue;
            missing.add([&] {
                return name(setup_names_, point / distances_, "set-up") + " at " +
                       name(distance_names_, point % distances_, "distance");
            });
        }
        if (missing.count == 0) return "";
        return missing.text() + "\nThe files hold only: " + join({parts_.begin(), parts_.end()}, ", ");
    }

    Names columns_ = measure_table().header();
    Record first_;
    std::string first_origin_;
    std::map<std::size_t, Entry> entries_;
    std::unordered_map<std::string, std::size_t> places_;
    std::size_t points_ = 0;
    std::size_t distances_ = 1;
    std::map<std::size_t, std::string> setup_names_;
    std::map<std::size_t, std::string> distance_names_;
    std::set<std::string> parts_;
    Faults repeated_{"repeated"};
    Faults conflicting_{"conflicting"};
};

}  // namespace

std::string merge_files(const Names& paths) {
    Merger merger;
    for (const std::string& path : paths) merger.add_file(path);
    return merger.finish();
}

}  // namespace mts

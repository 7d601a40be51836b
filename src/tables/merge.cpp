#include <map>
#include <set>
#include <unordered_map>

#include "core/error.hpp"
#include "tables/columns.hpp"
#include "tables/csv.hpp"
#include "tables/curves.hpp"
#include "tables/parts.hpp"
#include "tables/reader.hpp"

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
            if (row.place != nullptr && row.place->checksum != checksum_of(row.point())) ++altered;
            add_row(row.point(), row.place, fmt::format("{}:{}", path, row.line));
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
        std::string text = csv_header(measure_columns());
        for (const auto& [point, entry] : entries_) text += entry.line;
        return text;
    }

private:
    struct Entry {
        std::string line;
        std::string origin;
    };

    void require_same_run(const Origin& origin, const PlaceInPlan* place, const std::string& line) {
        const std::string plan = place != nullptr ? place->plan + place->plan_size.text() : "";
        if (first_line_.empty()) std::tie(plan_, first_, first_line_) = std::tie(plan, origin, line);
        if (plan != plan_) {
            throw InputError(
                "conflicting plans: this row was measured with other settings or distances than {}",
                first_line_);
        }
        const auto require_same = [&](const char* column, const std::string& here, const std::string& there) {
            if (lower(here) == lower(there)) return;
            throw InputError(
                "conflicting {}: '{}' here, but '{}' at {}. One result file holds one device's results",
                column, here, there, first_line_);
        };
        if (origin.renderer != first_.renderer &&
            device_in_name(origin.renderer) != device_in_name(first_.renderer))
            require_same("renderer", origin.renderer, first_.renderer);
        require_same("driver", origin.driver, first_.driver);
        require_same("tool_version", origin.version.tool_version, first_.version.tool_version);
    }

    // Shards say where their rows belong. Whole results are joined in the order given.
    std::size_t index_of(const Point& point, const PlaceInPlan* place) {
        if (place == nullptr)
            return places_.try_emplace(point_key(point.setup, point.distance), places_.size()).first->second;
        distances_ = static_cast<std::size_t>(place->plan_size.distances);
        points_ = static_cast<std::size_t>(place->plan_size.setups) * distances_;
        const auto index = static_cast<std::size_t>(place->point - 1);
        if (index >= points_)
            throw InputError("point: {} is not one of the plan's {}", place->point, points_);
        setup_names_.try_emplace(index / distances_, depth_label(point.setup));
        distance_names_.try_emplace(index % distances_, exact(point.distance));
        parts_.insert(place->part.text());
        return index;
    }

    void add_row(const Point& point, const PlaceInPlan* place, const std::string& origin) {
        require_same_run(point.origin, place, origin);
        const Entry entry{csv_row(measure_columns(), to_row(point)), origin};
        const auto [found, added] = entries_.try_emplace(index_of(point, place), entry);
        if (added) return;
        const Entry& earlier = found->second;
        (earlier.line == entry.line ? repeated_ : conflicting_).add([&] {
            return fmt::format("{}, at {} and {}", point_label(point.setup, point.distance), earlier.origin,
                               origin);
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

    std::string plan_;  // empty for whole results
    Origin first_;
    std::string first_line_;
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

#include "study/resume.hpp"

#include <unordered_map>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/numbers.hpp"
#include "results/columns.hpp"
#include "search/judge.hpp"

namespace mts {
namespace {

// A whole result has no checksums, but rounding shows in the figures that can be worked out again.
bool is_unaltered(const Record& row, const Record& predicted) {
    if (row.contains("checksum")) return checksum_holds(row);
    const double mts = try_number(cell(row, "mts")).value_or(0);
    return cell(row, "predicted") == cell(predicted, "predicted") &&
           cell(row, "vertex_limit") == cell(predicted, "vertex_limit") &&
           trial_for(*try_number(cell(row, "distance")), mts, 0).gap() == mts;
}

}  // namespace

RowsByPoint adopt_rows(const Records& rows, const std::string& file, const Plan& plan, const Shard& shard,
                       const Lab& lab) {
    if (rows.empty()) return {};
    const auto refuse = [&](const std::string& why) {
        return InputError("cannot resume {}: {}. Run without --resume, or choose another output", file, why);
    };
    std::unordered_map<std::string, std::size_t> point_of;
    for (const std::size_t point : shard_points(plan, shard))
        point_of[point_key(predicted_row(plan.setup(point), plan.distance(point)))] = point;
    Record expected{{"tool_version", tool_version()}, {"method", plan.mode.method_name()}};
    lab.sign(expected);
    const std::string plan_name = plan.stamp(shard).plan;

    RowsByPoint adopted;
    std::size_t altered = 0;
    for (const Record& row : rows) {
        for (const auto& [column, text] : expected) {
            if (cell(row, column) != text)
                throw refuse(
                    fmt::format("its {} is '{}', and this run's is '{}'", column, cell(row, column), text));
        }
        const auto found = point_of.find(point_key(row));
        if (found == point_of.end() || (row.contains("plan") && cell(row, "plan") != plan_name) ||
            cell(row, "safe_status").empty() == plan.mode.safe) {
            throw refuse(
                "it was measured with other settings, distances or shards, or its numbers have been rounded");
        }
        if (is_unaltered(row, predicted_row(plan.setup(found->second), plan.distance(found->second)))) {
            adopted[found->second] = row;
        } else {
            ++altered;
        }
    }
    if (altered > 0) warn(fmt::format("{}: {} rows were rounded or edited, and are not used", file, altered));
    return adopted;
}

}  // namespace mts

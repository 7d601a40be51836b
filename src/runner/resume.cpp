#include "runner/resume.hpp"

#include <unordered_map>

#include "core/error.hpp"
#include "core/log.hpp"

namespace mts {
namespace {

// A whole result has no checksums, but rounding shows in the figures that can be worked out again.
bool is_unaltered(const SavedPoint& saved) {
    const Point& point = saved.point;
    if (saved.place) return saved.place->checksum == checksum_of(point);
    const double mts = point.mts.value_or(0);
    return point.theory == theory_at(point.setup, point.distance) &&
           float_view(point.distance, mts, 0).gap() == mts;
}

}  // namespace

PointsByIndex adopt_points(const std::vector<SavedPoint>& saved, const std::string& file, const Plan& plan,
                           const Shard& shard, const Origin& origin) {
    if (saved.empty()) return {};
    const auto refuse = [&](const std::string& why) {
        return InputError("cannot resume {}: {}. Run without --resume, or choose another output", file, why);
    };
    const auto require_same = [&](const char* what, const std::string& theirs, const std::string& ours) {
        if (theirs != ours)
            throw refuse(fmt::format("its {} is '{}', and this run's is '{}'", what, theirs, ours));
    };
    std::unordered_map<std::string, std::size_t> index_of;
    for (const std::size_t index : shard_points(plan, shard))
        index_of[point_key(plan.setup(index), plan.distance(index))] = index;
    const std::string plan_name = plan.fingerprint();

    PointsByIndex adopted;
    std::size_t altered = 0;
    std::size_t outdated = 0;
    for (const SavedPoint& row : saved) {
        const Point& point = row.point;
        require_same("driver", point.origin.driver, origin.driver);
        require_same("renderer", point.origin.renderer, origin.renderer);
        require_same("method", to_text(to_cell(point.method)), name_of(plan.mode.method));
        const auto found = index_of.find(point_key(point.setup, point.distance));
        if (found == index_of.end() || (row.place && row.place->plan != plan_name) ||
            point.safe_status.has_value() != plan.mode.safe) {
            throw refuse(
                "it was measured with other settings, distances or shards, or its numbers have been rounded");
        }
        if (point.origin.version.tool_version != origin.version.tool_version) {
            ++outdated;
        } else if (!is_unaltered(row)) {
            ++altered;
        } else {
            adopted[found->second] = point;
        }
    }
    if (altered > 0) warn(fmt::format("{}: {} rows were rounded or edited, and are not used", file, altered));
    if (outdated > 0)
        warn(fmt::format("{}: {} rows are from another version of mts, and are measured again", file,
                         outdated));
    return adopted;
}

}  // namespace mts

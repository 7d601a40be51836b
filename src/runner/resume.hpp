#pragma once

#include <map>

#include "runner/plan.hpp"

namespace mts {

// A point as a file holds it.
struct SavedPoint {
    Point point;
    std::optional<PlaceInPlan> place;
};

using PointsByIndex = std::map<std::size_t, Point>;

// Places an earlier run's points in the plan. Those that have been altered since, or that another version
// measured, are left out, to be measured again. Throws InputError if they come from other settings or another
// device.
PointsByIndex adopt_points(const std::vector<SavedPoint>& saved, const std::string& file, const Plan& plan,
                           const Shard& shard, const Origin& origin);

}  // namespace mts

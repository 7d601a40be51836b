// For a gap that is given: up to what distance are fights rarer than a stated rate? See by_rate.hpp for the
// rate.
#pragma once

#include "search/by_rate.hpp"

namespace mts {

struct DistanceQuery {
    double from;
    double to;
    double origin;  // octaves of distance are counted from here
    int views;      // in the farthest octave that is claimed
    bool ends_at_first_fight = false;
};

struct DistanceResult {
    std::optional<double> safe_to;  // `to` itself, or less; empty if no distance was shown to be safe
    std::optional<View> nearest_fight;
};

// The same query always draws the same views. Their gaps mean nothing.
DistanceResult find_safe_distance(const DistanceQuery& query, const JudgeViews& judge);

}  // namespace mts

// A gap at which fights are rarer than a stated rate. If N independent views are all clean, then with 95%
// confidence fewer than 3 views in N fight, whatever the tail of the errors is like.
#pragma once

#include <functional>
#include <optional>

#include "scene/geometry.hpp"
#include "search/judge.hpp"

namespace mts {

using JudgeViews = std::function<std::vector<Verdict>(std::span<const View>)>;

struct RateQuery {
    double from;
    double to;
    double origin;     // octaves of distance are counted from here
    double least_gap;  // below this, only a gap of zero is tried
    double most_gap;
    int views;  // in the farthest octave, and in any other that turns out worse
    bool farthest_only = false;
    // Only whether this gap is safe is of interest, so the search ends at the first fight that says no.
    std::optional<double> required{};
    std::vector<double> boundaries{};  // between layers, nearest first
};

struct RateResult {
    std::optional<double> safe;  // twice the worst fight's gap; empty if no gap was found to hold
    std::optional<View> worst;
    std::vector<View> holes;  // the first views in which the white surface was not drawn whole
    std::vector<View>
        strays;  // lone views that fight at far wider gaps than any other, and did not set `safe`
    long long views_drawn = 0;
    long views_with_holes = 0;
};

// The same query always draws the same views.
RateResult find_gap_by_rate(const RateQuery& query, const JudgeViews& judge);

}  // namespace mts

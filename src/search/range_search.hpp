// The gap at which fights are rarer than a stated rate, over a whole range of distances.
#pragma once

#include <optional>

#include "search/judge.hpp"
#include "search/sampler.hpp"

namespace mts {

enum class RangeGoal {
    find_gap,
    test_gap,        // is `gap` safe, margin included? The search ends at the first fight that says no
    test_fixed_gap,  // the same for a gap that is drawn as it is, with no margin and no outliers
};

struct RangeQuery {
    Sampler sampler;
    int views;  // the stopping rule's N
    RangeGoal goal = RangeGoal::find_gap;
    double gap = 0;
    double min_gap = 0;  // below this, only a gap of zero is tried
    double max_gap = 0;
    bool claims_rate = true;  // false for a few views that only steer another search
    bool finds_settling = false;
};

// The safe gap without the nearest views, where only they need a wider one.
struct Settled {
    double from = 0;
    double gap = 0;
};

struct RangeResult {
    std::optional<double> safe;  // twice the worst fight's gap; empty if no gap was found to hold
    std::vector<View> worst;     // the fights at the widest gap that had any
    std::optional<Settled> settled;
    std::vector<View> holes;     // the first views in which the white surface was not drawn whole
    std::vector<View> outliers;  // lone views that fight at far wider gaps than any other
    long long views_drawn = 0;
    long views_with_holes = 0;
};

// The same query always draws the same views.
RangeResult search_range(const RangeQuery& query, Judge& judge);

}  // namespace mts

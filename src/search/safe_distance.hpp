// For a gap that is given: up to what distance are fights rarer than a stated rate?
#pragma once

#include "search/range_search.hpp"

namespace mts {

// A model's faces have a gap of their own, and a view's gap is a share of that.
constexpr double own_gap = 1;

struct DistanceResult {
    std::optional<double> safe_to;  // the sampler's farthest distance, or less; empty if none is safe
    std::optional<View> nearest_fight;
};

// The same arguments always draw the same views.
DistanceResult find_safe_distance(const Sampler& sampler, int views, bool ends_at_first_fight, Judge& judge);

}  // namespace mts

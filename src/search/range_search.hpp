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

// For a gap that is given: up to what distance are fights rarer than a stated rate?

// A model's faces have a gap of their own, and a view's gap is a share of that.
constexpr double own_gap = 1;

struct DistanceResult {
    std::optional<double> safe_to;  // the sampler's farthest distance, or less; empty if none is safe
    std::optional<View> nearest_fight;
};

// The same arguments always draw the same views.
DistanceResult find_safe_distance(const Sampler& sampler, int views, bool ends_at_first_fight, Judge& judge);

// A search leaves out a view in which the white surface is not drawn. That is fair for a crack or a rare
// hole. Where a whole stretch of distances is left out, nothing was judged there.
struct UndrawnStretch {
    double nearest;
    double farthest;
    View hole;  // one of its views
};

// Passes views on to a judge, and remembers where the holes were.
class HoleWatch final : public Judge {
public:
    explicit HoleWatch(Judge& judge) : judge_(judge) {}

    std::vector<Verdict> judge(std::span<const View> views) override;

    // The longest one within the sampler's range that new views bear out.
    std::optional<UndrawnStretch> find_stretch(const Sampler& sampler, double gap);

private:
    std::vector<UndrawnStretch> runs_of_holes(const Sampler& sampler);

    Judge& judge_;
    std::vector<View> holes_;
    std::vector<double> drawn_at_;
};

}  // namespace mts

// A few views of each octave, from the nearest up, find where fights begin. The octave before that then gets
// all the views, and moves nearer whenever one of them fights.
#include "search/by_distance.hpp"

#include <algorithm>
#include <cmath>

#include "scene/surfaces.hpp"
#include "search/preferred_numbers.hpp"

namespace mts {
namespace {

constexpr int distance_screening_divisor = 128;
constexpr int distance_first_batch = 16;
constexpr int distance_largest_batch = 8192;
constexpr int fair_sample = 400;

// Just before the nearest fight there is nearly always another, and each starts the count again.
constexpr double step_back = 0.9;

class DistanceSearch {
public:
    DistanceSearch(const DistanceQuery& query, const JudgeViews& judge)
        : query_(query), judge_(judge), nearest_(query.from - query.origin), top_(query.to - query.origin) {}

    DistanceResult run() {
        const int screening = std::max(query_.views / distance_screening_divisor, distance_first_batch);
        // At powers of two, so that a nearer `to` draws the same views.
        for (int power = std::ilogb(nearest_); std::ldexp(2.0, power) < top_ && !result_.nearest_fight;
             ++power) {
            const double octave = std::ldexp(2.0, power);
            draw(octave, 0, distance_first_batch);
            if (!result_.nearest_fight) draw(octave, distance_first_batch, screening - distance_first_batch);
        }
        while (top_ >= nearest_ && !(result_.nearest_fight && query_.ends_at_first_fight)) {
            const double claimed = top_;
            if (hold()) result_.safe_to = result_.nearest_fight ? query_.origin + top_ : query_.to;
            if (top_ == claimed) break;
        }
        return result_;
    }

private:
    // Returns how many were clean. A fight lowers the top.
    int draw(double farthest, int first, int count) {
        std::vector<View> views;
        for (int pose = first; pose < first + count; ++pose) {
            double way = own_value_up_to(pose, farthest);
            if (way < nearest_) way = std::lerp(nearest_, farthest, 2 * own_value_up_to(pose, 1) - 1);
            views.push_back({query_.origin + way, 0, pose});
        }
        const std::vector<Verdict> verdicts = judge_(views);
        for (std::size_t i = 0; i < views.size(); ++i) {
            if (verdicts[i] != Verdict::fight ||
                views[i].distance > result_.nearest_fight.value_or(views[i]).distance)
                continue;
            result_.nearest_fight = views[i];
            top_ = preferred_number(level_at_most(step_back * (views[i].distance - query_.origin)));
        }
        return static_cast<int>(std::count(verdicts.begin(), verdicts.end(), Verdict::clean));
    }

    // A view in which the faces are not both drawn proves nothing, and another takes its place.
    bool hold() {
        const double claimed = top_;
        int drawn = 0;
        int clean = 0;
        for (int size = 4 * distance_first_batch; clean < query_.views;
             size = std::min(4 * size, distance_largest_batch)) {
            const int count = std::min(size, std::max(query_.views - clean, distance_first_batch));
            clean += draw(claimed, drawn, count);
            drawn += count;
            if (top_ != claimed || (drawn >= fair_sample && !enough_were_drawn(clean, drawn))) return false;
        }
        return true;
    }

    const DistanceQuery& query_;
    const JudgeViews& judge_;
    double nearest_;  // these two from the origin
    double top_;
    DistanceResult result_;
};

}  // namespace

DistanceResult find_safe_distance(const DistanceQuery& query, const JudgeViews& judge) {
    return DistanceSearch(query, judge).run();
}

}  // namespace mts

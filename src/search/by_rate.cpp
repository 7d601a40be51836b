// Gaps come from a fixed scale, and a view that fights raises the gap a level at a time until it is clean. So
// taking views away, as a nearer distance does, cannot raise the answer.
#include "search/by_rate.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <set>

#include "scene/surfaces.hpp"
#include "search/preferred_numbers.hpp"

namespace mts {
namespace {

// Safe gaps are preferred numbers. A level tries half of one.
constexpr int levels_to_halve = 3;
constexpr int zero_level = std::numeric_limits<int>::min() / 2;

// A nearer octave gets a 64th of the views, at half the gap. Unless they fight clearly more often than the
// same views of the worst octave so far, that one stands for it. Otherwise it gets all the views.
constexpr int screening_divisor = 64;
constexpr double clearly_more_often = 1.5;
// With the origin at the near plane, the last octave takes in all that is nearer.
constexpr int most_octaves_from_near = 12;

// A stray is a view that fights at many times the gap at which hundreds of others are clean. SwiftShader has
// one in 20,000 to 100,000: where a vertex lies in the camera's plane, depth is garbage at any gap. A rate
// allows for a few. By Poisson's bound at 95%, one fight takes 58% more views, and each further one less.
constexpr double stray_gaps = 8;
constexpr double least_stray_share_of_distance = 0.001;
constexpr int views_to_show_a_stray = 200;
constexpr int most_strays = 10;
constexpr double more_views_a_stray = 0.6;
// At this weight, one view in 200 is under the rate, as a share of views that are spread evenly in distance.
constexpr double negligible_weight = 1.0 / 64;
// Depth is coarsest just before a layer's far end. This many of the farthest get all the views, unscreened.
constexpr std::size_t most_boundaries = 4;

// Large enough that clearing and reading a whole frame is a small part of a batch.
constexpr int first_batch = 16;
constexpr int largest_batch = 8192;
constexpr std::size_t holes_kept = 1000;

struct Octave {
    double nearest;
    double farthest;
    double weight;  // its length over the farthest octave's, and so its share of evenly spread views
};

class RateSearch {
public:
    RateSearch(const RateQuery& query, const JudgeViews& judge)
        : query_(query), judge_(judge), least_level_(level_at_most(2 * query.least_gap)) {
        if (query.required > 0.0 && level_at_most(*query.required) + 1 >= least_level_)
            level_ = level_at_most(*query.required) + 1;
    }

    RateResult run() {
        const std::vector<Octave> octaves = plan_octaves();
        bool holds = hold(octaves.front(), query_.views, true);
        std::size_t usual = holds && octaves.size() > 1 ? screen(octaves.front()).size() : 0;
        for (std::size_t i = 1; holds && i < octaves.size(); ++i) {
            if (!is_rival(octaves[i], usual)) continue;
            holds = hold(octaves[i], query_.views, false);
            if (holds) usual = screen(octaves[i]).size();
        }
        for (const Octave& octave : octaves_before_boundaries())
            holds = holds && hold(octave, query_.views, false);
        if (holds) result_.safe = level_ == zero_level ? 0 : preferred_number(level_ - 1);
        return result_;
    }

private:
    double gap_at(int level) const { return level < least_level_ ? 0 : preferred_number(level) / 2; }

    std::vector<Octave> plan_octaves() const {
        std::vector<Octave> octaves;
        for (double top = query_.to; octaves.empty() || (top > query_.from && !query_.farthest_only);) {
            const bool last = query_.origin != 0 && octaves.size() == most_octaves_from_near;
            const double bottom =
                last ? query_.from : std::max(query_.origin + (top - query_.origin) / 2, query_.from);
            octaves.push_back({bottom, top, std::ldexp(1.0, -static_cast<int>(octaves.size()))});
            top = std::ssize(octaves) / 2 > std::numeric_limits<float>::max_exponent ? query_.from : bottom;
        }
        return octaves;
    }

    std::vector<Octave> octaves_before_boundaries() const {
        std::vector<Octave> octaves;
        for (const double top : query_.boundaries) {
            if (top <= query_.from || top >= query_.to || query_.farthest_only) continue;
            const double way = top - query_.origin;
            octaves.insert(octaves.begin(),
                           {std::max(top - way / 2, query_.from), top, way / (query_.to - query_.origin)});
        }
        octaves.resize(std::min(octaves.size(), most_boundaries));
        return octaves;
    }

    std::vector<View> views(const Octave& octave, int first, int count, double gap) const {
        std::vector<View> views;
        for (int pose = first; pose < first + count; ++pose) {
            double distance = query_.origin + own_value_up_to(pose, octave.farthest - query_.origin);
            if (distance < octave.nearest)
                distance = std::lerp(octave.nearest, octave.farthest, 2 * own_value_up_to(pose, 1) - 1);
            views.push_back({distance, gap, pose});
        }
        return views;
    }

    struct Batch {
        std::vector<View> fights;
        int clean = 0;
    };

    Batch judge(const std::vector<View>& views) {
        const std::vector<Verdict> verdicts = judge_(views);
        Batch batch;
        result_.views_drawn += std::ssize(views);
        for (std::size_t i = 0; i < views.size(); ++i) {
            if (verdicts[i] == Verdict::fight) batch.fights.push_back(views[i]);
            if (verdicts[i] == Verdict::clean) ++batch.clean;
            if (verdicts[i] != Verdict::white_missing) continue;
            ++result_.views_with_holes;
            if (result_.holes.size() < holes_kept) result_.holes.push_back(views[i]);
        }
        return batch;
    }

    int screening_views() const {
        return std::max(query_.views / screening_divisor, std::min(query_.views, first_batch));
    }

    std::vector<View> screen(const Octave& octave) {
        return judge(views(octave, 0, screening_views(), gap_at(level_ - levels_to_halve))).fights;
    }

    bool is_rival(const Octave& octave, std::size_t usual) {
        std::vector<View> fights = screen(octave);
        for (View& view : fights) view.gap = gap_at(level_);
        std::set<int> strays;
        if (octave.weight <= negligible_weight && fights.size() <= first_batch)
            set_aside_strays(fights, strays, screening_views() / views_to_show_a_stray);
        return static_cast<double>(fights.size()) > clearly_more_often * static_cast<double>(usual) + 2 ||
               !judge(fights).fights.empty();
    }

    // Goes up until these views are clean. False if they never are.
    bool climb(std::vector<View> fights) {
        while (!fights.empty()) {
            result_.worst = fights.front();
            level_ = std::max(level_ + 1, least_level_);
            if (query_.required || gap_at(level_) > query_.most_gap) return false;
            for (View& view : fights) view.gap = gap_at(level_);
            fights = judge(fights).fights;
        }
        return true;
    }

    // Moves the strays among `fights` to `strays`, if they do not come to more than `most`.
    void set_aside_strays(std::vector<View>& fights, std::set<int>& strays, int most) {
        if (fights.empty() || most == 0 || std::ssize(fights) + std::ssize(strays) > most + first_batch)
            return;
        std::vector<View> wider = fights;
        for (View& view : wider)
            view.gap =
                std::max(stray_gaps * view.gap, least_stray_share_of_distance * std::abs(view.distance));
        wider = judge(wider).fights;
        if (std::ssize(wider) + std::ssize(strays) > most) return;
        for (const View& view : wider) {
            strays.insert(view.pose);
            result_.strays.push_back(view);
        }
        std::erase_if(fights, [&](const View& view) { return strays.contains(view.pose); });
    }

    // Raises the level until `count` views have been clean at it or below it. A view in which a surface is
    // not drawn proves nothing; in the farthest octave, more are drawn in its place.
    bool hold(const Octave& octave, int count, bool farthest) {
        struct Tally {
            int drawn = 0;
            int clean = 0;
        };
        Tally all;
        Tally at_level;
        std::set<int> strays;
        const int fair_sample = std::min(count, 2 * views_to_show_a_stray);
        for (int size = farthest && !query_.required ? first_batch : fair_sample;;
             size = std::min(4 * size, largest_batch)) {
            if (farthest && at_level.drawn >= fair_sample &&
                !enough_were_drawn(at_level.clean, at_level.drawn))
                return false;
            const double wanted =
                count * (1 + more_views_a_stray * octave.weight * static_cast<double>(strays.size()));
            const int left = static_cast<int>(wanted) - (farthest ? all.clean : all.drawn);
            const int unchecked = farthest ? fair_sample - at_level.drawn : 0;
            if (left <= 0 && unchecked <= 0) return true;
            // The last level's sample takes no new views, or the answer would depend on the way there.
            const int now = left > 0 ? std::min(size, left) : unchecked;
            Batch batch = judge(views(octave, left > 0 ? all.drawn : 0, now, gap_at(level_)));
            at_level.drawn += now;
            at_level.clean += batch.clean;
            const int allowed =
                std::min((all.clean + batch.clean) / views_to_show_a_stray,
                         static_cast<int>(std::min<double>(most_strays / octave.weight, count)));
            std::erase_if(batch.fights, [&](const View& view) { return strays.contains(view.pose); });
            set_aside_strays(batch.fights, strays, allowed);
            if (left > 0) {
                all.drawn += now;
                all.clean +=
                    batch.clean + static_cast<int>(batch.fights.size());  // as they are after the climb
            }
            if (!batch.fights.empty()) at_level = {};
            if (!climb(batch.fights)) return false;
        }
    }

    const RateQuery& query_;
    const JudgeViews& judge_;
    int least_level_;
    int level_ = zero_level;
    RateResult result_;
};

}  // namespace

RateResult find_gap_by_rate(const RateQuery& query, const JudgeViews& judge) {
    return RateSearch(query, judge).run();
}

}  // namespace mts

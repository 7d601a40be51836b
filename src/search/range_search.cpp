// Gaps come from a fixed scale, and a view that fights raises the gap a level at a time until it is clean. So
// taking views away, as a nearer distance does, cannot raise the answer.
#include "search/range_search.hpp"

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include "core/numbers.hpp"
#include "search/stopping_rule.hpp"

namespace mts {
namespace {

// A level's gap is half a preferred number, so the safe gap, which is twice a fight, is a whole one.
constexpr int levels_to_halve = 3;
constexpr int zero_level = std::numeric_limits<int>::min() / 2;

// Precision is usually worst far away, so a nearer octave is only screened, with a few views at half the gap.
// It gets all the views if those fight clearly more often than the same views of the worst octave so far.
constexpr int screening_divisor = 64;
constexpr double clearly_more_often = 1.5;

// An outlier is a view that fights at many times the gap at which hundreds of others are clean. SwiftShader
// has one in 20,000 to 100,000: where a vertex lies in the camera's plane, depth is garbage at any gap.
constexpr double outlier_gaps = 8;
constexpr double min_outlier_share_of_distance = 0.001;
constexpr int clean_views_per_outlier = 200;
constexpr int max_outliers = 10;
// In an octave this short, even one view in 200 is under the rate of all the evenly spread views.
constexpr double negligible_weight = 1.0 / 64;

// Batches start small, since a fight changes the gap of all that follow. They grow until clearing and reading
// a whole frame is a small part of one. Changing these sizes moves released figures.
constexpr int first_batch = 16;
constexpr int first_batch_at_fixed_gap = 64;
constexpr int largest_batch = 8192;
constexpr int views_to_trust_a_level = 400;

// Most climbs end within a few levels, but the first one, from zero, takes about fifty.
constexpr int first_levels_ahead = 4;
constexpr int later_levels_ahead = 16;
constexpr int max_views_ahead = 512;

// The nearest views are reported apart if their worst fight is within this share of the whole distance, and
// leaving them out at least halves the safe gap.
constexpr double nearest_share = 1.0 / 16;

constexpr std::size_t holes_kept = 1000;

std::vector<View> with_gap(std::vector<View> views, double gap) {
    for (View& view : views) view.gap = gap;
    return views;
}

std::vector<View> with_outlier_gap(std::vector<View> views) {
    for (View& view : views)
        view.gap = std::max(outlier_gaps * view.gap, min_outlier_share_of_distance * std::abs(view.distance));
    return views;
}

void append(std::vector<View>& views, const std::vector<View>& more) {
    views.insert(views.end(), more.begin(), more.end());
}

class RangeSearch {
public:
    RangeSearch(const RangeQuery& query, Lookahead& judge)
        : query_(query), judge_(judge), sampler_(query.sampler) {
        if (is_fixed()) {
            level_ = 0;
            return;
        }
        min_level_ = level_at_most(2 * query.min_gap);
        if (query.gap > 0 && level_at_most(query.gap) + 1 >= min_level_)
            level_ = level_at_most(query.gap) + 1;
    }

    RangeResult run() {
        worst_octave_ = sampler_.octaves().front();
        if (!hold(worst_octave_, true)) return result_;
        RangeSearch without_nearest = *this;
        settled_level_ = level_ + 1;
        settled_from_ = worst_octave_.nearest;
        hold_nearer_octaves();
        if (query_.finds_settling && nearest_views_decide()) {
            // A round distance, but none that would change the farthest octave's views.
            const double limit = without_nearest.worst_octave_.nearest;
            const double from = std::min(round_up(settled_from_), round_down(limit));
            without_nearest.sampler_.nearest = from;
            without_nearest.hold_nearer_octaves();
            const auto gap = without_nearest.result_.safe;
            if (gap && 2 * *gap <= result_.safe.value_or(HUGE_VAL)) result_.settled = {from, *gap};
        }
        return result_;
    }

private:
    struct Batch {
        std::vector<View> fights;
        int clean = 0;
    };

    bool is_fixed() const { return query_.goal == RangeGoal::test_fixed_gap; }
    double safe_gap() const { return level_ == zero_level ? 0 : preferred_number(level_ - 1); }
    double gap_at(int level) const {
        return level < min_level_ ? 0 : preferred_number(level) * (is_fixed() ? query_.gap : 0.5);
    }
    int level_above(int level) const { return std::max(level + 1, min_level_); }

    bool nearest_views_decide() const {
        return level_ > settled_level_ && result_.worst.front().distance - sampler_.origin <
                                              nearest_share * (sampler_.farthest - sampler_.origin);
    }

    Batch judge(const std::vector<View>& views) {
        const std::vector<Verdict> verdicts = judge_.judge(views);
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

    void hold_nearer_octaves() {
        const std::vector<Octave> octaves = sampler_.octaves();
        const std::vector<Octave> layers = sampler_.octaves_before_boundaries();
        if (screen_each({octaves.begin() + 1, octaves.end()}) &&
            std::ranges::all_of(layers, [&](const Octave& octave) { return hold(octave, false); }))
            result_.safe = is_fixed() ? query_.gap : safe_gap();
    }

    bool screen_each(std::span<const Octave> octaves) {
        bool prepared = false;
        bool last_was_worse = false;
        for (std::size_t i = 0; i < octaves.size(); ++i) {
            // One bad octave is often followed by another, which would change the gap again.
            if (last_was_worse || !std::exchange(prepared, true))
                prepare_screening(octaves.subspan(i, last_was_worse ? 1 : octaves.size() - i));
            last_was_worse = may_be_worse(octaves[i]);
            if (last_was_worse) {
                prepared = false;
                worst_octave_ = octaves[i];
                if (!hold(worst_octave_, false)) return false;
            }
            if (level_ <= settled_level_) settled_from_ = std::min(settled_from_, octaves[i].nearest);
        }
        return true;
    }

    std::vector<View> screening_views(const Octave& octave) const {
        const int count = std::max(query_.views / screening_divisor, std::min(query_.views, first_batch));
        return sampler_.views(octave, 0, count, gap_at(level_ - levels_to_halve));
    }

    void prepare_screening(std::span<const Octave> octaves) {
        std::vector<View> views;
        for (const Octave& octave : octaves) append(views, screening_views(octave));
        const std::size_t own = views.size();
        append(views, screening_views(worst_octave_));
        judge_.prepare(views);
        const std::vector<Verdict> verdicts = judge_.judge(views);
        std::vector<View> fights;
        for (std::size_t i = 0; i < own && std::ssize(fights) < max_views_ahead; ++i) {
            if (verdicts[i] == Verdict::fight)
                fights.push_back({views[i].distance, gap_at(level_), views[i].pose});
        }
        if (!is_fixed()) append(fights, with_outlier_gap(fights));
        judge_.prepare(fights);
    }

    bool may_be_worse(const Octave& octave) {
        const std::vector<Verdict> usual = judge_.judge(screening_views(worst_octave_));
        std::vector<View> fights = with_gap(judge(screening_views(octave)).fights, gap_at(level_));
        std::set<int> outliers;
        if (octave.weight <= negligible_weight && fights.size() <= first_batch)
            set_aside_outliers(fights, outliers, static_cast<int>(usual.size()) / clean_views_per_outlier);
        const auto usual_fights = static_cast<double>(std::ranges::count(usual, Verdict::fight));
        return static_cast<double>(fights.size()) > clearly_more_often * usual_fights + 2 ||
               !judge(fights).fights.empty();
    }

    std::vector<View> at_next_levels(const std::vector<View>& fights, int first, int levels) const {
        std::vector<View> views;
        for (int level = first; level < first + levels && gap_at(level) <= query_.max_gap; ++level) {
            if (query_.goal != RangeGoal::find_gap ||
                std::ssize(views) + std::ssize(fights) > max_views_ahead)
                break;
            append(views, with_gap(fights, gap_at(level)));
        }
        return views;
    }

    // Goes up until these views are clean. False if they never are.
    bool climb(std::vector<View> fights) {
        while (!fights.empty()) {
            result_.worst = fights;
            // A view of the test's last part fought at the safe gap, which is above its level's.
            while (gap_at(level_above(level_)) <= fights.front().gap) ++level_;
            level_ = level_above(level_);
            if (query_.goal != RangeGoal::find_gap || gap_at(level_) > query_.max_gap) return false;
            fights = with_gap(fights, gap_at(level_));
            if (!judge_.knows(fights.front()))
                judge_.prepare(at_next_levels(fights, level_, later_levels_ahead));
            fights = judge(fights).fights;
        }
        return true;
    }

    // Moves the outliers among `fights` to `outliers`, if they do not come to more than `limit`.
    void set_aside_outliers(std::vector<View>& fights, std::set<int>& outliers, int limit) {
        if (is_fixed() || limit == 0 || std::ssize(fights) + std::ssize(outliers) > limit + first_batch)
            return;
        const std::vector<View> found = judge(with_outlier_gap(fights)).fights;
        if (std::ssize(found) + std::ssize(outliers) > limit) return;
        for (const View& view : found) outliers.insert(view.pose);
        append(result_.outliers, found);
        std::erase_if(fights, [&](const View& view) { return outliers.contains(view.pose); });
    }

    // The views that one octave has had, of which so many were clean.
    struct Tally {
        int drawn = 0;
        int clean = 0;
    };

    // Takes the outliers out of `fights`, and returns how many are new.
    int without_outliers(std::vector<View>& fights, std::set<int>& outliers, int limit) {
        std::erase_if(fights, [&](const View& view) { return outliers.contains(view.pose); });
        if (!is_fixed() && fights.size() <= first_batch) {
            std::vector<View> next = at_next_levels(fights, level_above(level_), first_levels_ahead);
            append(next, with_outlier_gap(fights));
            judge_.prepare(next);
        }
        const auto before = std::ssize(outliers);
        set_aside_outliers(fights, outliers, limit);
        return static_cast<int>(std::ssize(outliers) - before);
    }

    // Raises the level until the stopping rule is met. A view in which a surface is not drawn proves nothing;
    // in the farthest octave, which bears the claim, another is drawn in its place.
    bool hold(const Octave& octave, bool farthest) {
        StoppingRule rule(query_.views, !is_fixed(), octave.weight);
        // Real faces can be so thin that few views show both, whatever the gap.
        const int fair_sample =
            is_fixed() ? views_to_trust_a_level : std::min(query_.views, views_to_trust_a_level);
        const int outlier_limit =
            static_cast<int>(std::min<double>(max_outliers / octave.weight, query_.views));
        Tally in_all;
        Tally at_level;
        std::set<int> outliers;
        const int first_size = is_fixed()                                       ? first_batch_at_fixed_gap
                               : farthest && query_.goal == RangeGoal::find_gap ? first_batch
                                                                                : fair_sample;
        for (int size = first_size;; size = std::min(4 * size, largest_batch)) {
            if (farthest && at_level.drawn >= fair_sample &&
                !enough_were_drawn(at_level.clean, at_level.drawn))
                return false;
            // A batch is one of three kinds. The rule's first part takes new views at the level's gap. A
            // level that has had few by then repeats the first ones, since new ones would make the answer
            // depend on the way to it. The rule's last part needs no margin, and takes new views at the safe
            // gap itself.
            const bool first_part = rule.first_part_left() > 0;
            const bool repeats = !first_part && farthest && at_level.drawn < fair_sample;
            const bool last_part = !first_part && !repeats;
            if (last_part && (rule.is_finished() || !query_.claims_rate)) return true;
            const int count = repeats
                                  ? fair_sample - at_level.drawn
                                  : std::min(size, first_part ? rule.first_part_left() : rule.views_left());
            auto [fights, clean] = judge(sampler_.views(octave, repeats ? 0 : in_all.drawn, count,
                                                        last_part ? safe_gap() : gap_at(level_)));
            if (!last_part) at_level = {at_level.drawn + count, at_level.clean + clean};

            rule.add_outliers(without_outliers(
                fights, outliers, std::min((in_all.clean + clean) / clean_views_per_outlier, outlier_limit)));
            if (!repeats) {
                const int clean_after_climb = clean + static_cast<int>(fights.size());
                in_all = {in_all.drawn + count, in_all.clean + clean_after_climb};
                rule.add_clean(farthest ? clean_after_climb : count);
            }
            if (!fights.empty()) at_level = {};
            if (!climb(fights)) return false;
        }
    }

    const RangeQuery& query_;
    Lookahead& judge_;
    Sampler sampler_;
    int min_level_ = zero_level + 1;
    int level_ = zero_level;
    Octave worst_octave_{};
    int settled_level_ = zero_level;  // a step above what the farthest octave needs
    double settled_from_ = 0;         // from here outwards, that level is enough
    RangeResult result_;
};

}  // namespace

RangeResult search_range(const RangeQuery& query, Judge& judge) {
    Lookahead lookahead(judge);
    return RangeSearch(query, lookahead).run();
}

}  // namespace mts

// A gap is clean only if all poses are, so every answer costs one frame a pose. The rest is overhead, and
// this search keeps it small: it bisects on the one pose that fought last, and sweeps the others only to
// confirm, likeliest first, since a fight ends a sweep at once. From a fight it moves only upwards.
#include <numeric>

#include "search/bracket.hpp"

namespace mts {
namespace {

// These trade frames against waits, and were tuned for the fewest frames in the paper's experiment on
// llvmpipe. Changing a stride moves released brackets.
constexpr std::size_t max_poses_per_batch = 16;
constexpr std::size_t clean_poses_per_larger_batch = 12;
constexpr std::size_t first_batch_of_cheap_views = 128;
constexpr double stride_from_guess = 0.5;
constexpr double stride_growth = 4;

// Near the answer a pose fights on scattered islands of gaps. A long first stride gets past most of them.
constexpr double stride_after_sweep = 0.1;

class PoseSearch {
public:
    PoseSearch(const BracketQuery& query, Judge& judge)
        : positions_(query.positions), poses_(query.poses), cheap_views_(query.cheap_views), judge_(judge) {}

    Bracket run(double guess) {
        for (auto candidate = first_candidate(guess); candidate; candidate = climb(stride_after_sweep)) {
            const Verdict verdict =
                verdict_above_ == Verdict::clean ? sweep_other_poses(*candidate) : verdict_above_;
            if (verdict == Verdict::clean) return {candidate, fight_, {}};
            if (verdict != Verdict::fight) return {{}, fight_, trial(*candidate)};
            fight_ = trial(*candidate);
        }
        return {{}, fight_, {}};
    }

private:
    FloatView trial(float black) const { return {positions_.white, black, poses_.front()}; }

    bool fights(float black) {
        const Verdict verdict = judge_.judge_one(trial(black));
        if (verdict == Verdict::fight) {
            fight_ = trial(black);
        } else {
            verdict_above_ = verdict;
        }
        return verdict == Verdict::fight;
    }

    std::optional<float> first_candidate(double guess) {
        float high = positions_.at(guess);
        if (fights(high)) return climb(stride_from_guess);
        double divisor = 1 + stride_from_guess;
        while (high != positions_.white) {
            const float lower = std::min(positions_.at(positions_.gap(high) / divisor), previous_float(high));
            if (fights(lower)) return bisect(high);
            high = lower;
            divisor *= divisor;
        }
        return high;
    }

    // Up from the last fight in growing strides, the first `stride` times its gap.
    std::optional<float> climb(double stride) {
        while (fight_->black != positions_.last) {
            const double step = float_step(fight_->black);
            stride = std::max(stride, step / std::max(fight_->gap(), step));
            const float high =
                std::max(positions_.at(fight_->gap() * (1 + stride)), positions_.just_above(fight_->black));
            if (!fights(high)) return bisect(high);
            stride = std::min(stride * stride_growth, 1.0);
        }
        return std::nullopt;
    }

    float bisect(float high) {
        while (!positions_.tight(fight_->black, high)) {
            const double low_gap = std::max(fight_->gap(), float_step(positions_.white));
            const float middle =
                std::max(positions_.between(fight_->black, high, std::sqrt(low_gap * positions_.gap(high))),
                         positions_.just_above(fight_->black));
            if (!fights(middle)) high = middle;
        }
        return high;
    }

    std::vector<FloatView> other_trials(float black) {
        std::vector<FloatView> trials;
        for (std::size_t i = 1; i < poses_.size(); ++i)
            trials.push_back({positions_.white, black, poses_[i]});
        const std::vector<double> clearances =
            trials.empty() ? std::vector<double>{} : judge_.clearances(views_of(trials));
        if (clearances.empty()) return trials;
        std::vector<std::size_t> order(trials.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(),
                         [&](std::size_t a, std::size_t b) { return clearances[a] < clearances[b]; });
        std::vector<FloatView> sorted(trials.size());
        std::transform(order.begin(), order.end(), sorted.begin(), [&](std::size_t i) { return trials[i]; });
        return sorted;
    }

    // The first pose that is not clean becomes the front one. Those before it, likely to stay clean, go last.
    Verdict sweep_other_poses(float black) {
        const std::vector<FloatView> trials = other_trials(black);
        for (std::size_t done = 0; done < trials.size();) {
            // Batches grow as a fight becomes less likely, since the frames after one are wasted.
            const std::size_t wanted =
                cheap_views_ ? first_batch_of_cheap_views + done
                             : std::min(1 + done / clean_poses_per_larger_batch, max_poses_per_batch);
            const std::size_t size = std::min(wanted, trials.size() - done);
            for (const Verdict verdict : judge_.judge(views_of(std::span(trials).subspan(done, size)))) {
                if (verdict != Verdict::clean) {
                    std::rotate(poses_.begin(), std::find(poses_.begin(), poses_.end(), trials[done].pose),
                                poses_.end());
                    return verdict;
                }
                ++done;
            }
        }
        return Verdict::clean;
    }

    const Positions& positions_;
    std::vector<int> poses_;
    bool cheap_views_;
    Judge& judge_;
    std::optional<FloatView> fight_;
    Verdict verdict_above_ = Verdict::clean;  // at the lowest position where the front pose did not fight
};

bool agrees(const Bracket& bracket, const BracketQuery& query, Judge& trusted) {
    if (bracket.fight && trusted.judge_one(*bracket.fight) != Verdict::fight) return false;
    if (!bracket.clean) return !bracket.missing || trusted.judge_one(*bracket.missing) != Verdict::clean;
    const int pose = bracket.fight ? bracket.fight->pose : query.poses.front();
    return trusted.judge_one(FloatView{query.positions.white, *bracket.clean, pose}) == Verdict::clean;
}

}  // namespace

Bracket bracket_by_pose(const BracketQuery& query, Judge& judge) {
    return PoseSearch(query, judge).run(query.guess);
}

ConfirmedBracket confirmed_bracket(const BracketQuery& query, Judge& quick, Judge& trusted) {
    const Bracket bracket = bracket_by_pose(query, quick);
    if (agrees(bracket, query, trusted)) return {bracket, false};
    return {bracket_by_pose(query, trusted), true};
}

}  // namespace mts

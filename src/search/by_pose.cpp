// A gap is clean only if all poses are, so every answer costs one frame a pose. The rest is overhead, and
// this search keeps it small: it moves only upwards, on one pose at a time, and a fight ends a sweep at once.
#include "search/bracket.hpp"

namespace mts {
namespace {

class PoseSearch {
public:
    PoseSearch(const Question& question, Judge& judge)
        : question_(question), ladder_(question.ladder), judge_(judge) {}

    Bracket run() {
        std::optional<float> candidate = first_candidate();
        while (candidate) {
            if (ceiling_verdict_ != Verdict::clean) return {{}, fight_, trial(*candidate)};
            const Verdict verdict = sweep_other_poses(*candidate);
            if (verdict == Verdict::clean) return {candidate, fight_, {}};
            if (verdict != Verdict::fight) return {{}, fight_, trial(*candidate)};
            fight_ = trial(*candidate);
            candidate = climb(ladder_.tolerance * 8);
        }
        return {{}, fight_, {}};
    }

private:
    Trial trial(float black) const { return {ladder_.white, black, question_.poses[pose_]}; }

    bool fights(float black) {
        const Verdict verdict = judge_.judge_one(trial(black));
        if (verdict == Verdict::fight) {
            fight_ = trial(black);
        } else {
            ceiling_verdict_ = verdict;
        }
        return verdict == Verdict::fight;
    }

    std::optional<float> first_candidate() {
        float high = ladder_.at(question_.guess);
        if (fights(high)) return climb(0.5);
        for (double divisor = 1.5; high != ladder_.white; divisor *= divisor) {
            const float lower = std::min(ladder_.at(ladder_.gap(high) / divisor), previous_float(high));
            if (fights(lower)) return bisect(high);
            high = lower;
        }
        return high;
    }

    // Up from the last fight in growing strides, the first `stride` times its gap.
    std::optional<float> climb(double stride) {
        while (fight_->black != ladder_.last) {
            stride = std::max(stride,
                              float_step(fight_->black) / std::max(fight_->gap(), float_step(fight_->black)));
            const float high =
                std::max(ladder_.at(fight_->gap() * (1 + stride)), ladder_.just_above(fight_->black));
            if (!fights(high)) return bisect(high);
            stride = std::min(stride * 4, 1.0);
        }
        return std::nullopt;
    }

    float bisect(float high) {
        while (!ladder_.tight(fight_->black, high)) {
            const double low_gap = std::max(fight_->gap(), float_step(ladder_.white));
            const float middle =
                std::max(ladder_.between(fight_->black, high, std::sqrt(low_gap * ladder_.gap(high))),
                         ladder_.just_above(fight_->black));
            if (!fights(middle)) high = middle;
        }
        return high;
    }

    // Goes on from the current pose, and leaves it at the first that is not clean.
    Verdict sweep_other_poses(float black) {
        const std::size_t count = question_.poses.size();
        for (std::size_t done = 1; done < count;) {
            // Batches grow as a fight becomes less likely, since the frames after one are wasted.
            std::vector<Trial> batch(std::min({1 + done / 8, count - done, largest_batch}));
            for (std::size_t i = 0; i < batch.size(); ++i) {
                batch[i] = {ladder_.white, black, question_.poses[(pose_ + done + i) % count]};
            }
            for (const Verdict verdict : judge_.judge(batch)) {
                if (verdict != Verdict::clean) {
                    pose_ = (pose_ + done) % count;
                    return verdict;
                }
                ++done;
            }
        }
        return Verdict::clean;
    }

    static constexpr std::size_t largest_batch = 16;

    const Question& question_;
    const Ladder& ladder_;
    Judge& judge_;
    std::size_t pose_ = 0;
    std::optional<Trial> fight_;
    Verdict ceiling_verdict_ = Verdict::clean;  // at the lowest position where this pose did not fight
};

bool agrees(const Bracket& bracket, const Question& question, Judge& trusted) {
    if (bracket.fight && trusted.judge_one(*bracket.fight) != Verdict::fight) return false;
    if (!bracket.clean) return !bracket.missing || trusted.judge_one(*bracket.missing) != Verdict::clean;
    const int pose = bracket.fight ? bracket.fight->pose : question.poses.front();
    return trusted.judge_one({question.ladder.white, *bracket.clean, pose}) == Verdict::clean;
}

}  // namespace

Bracket bracket_by_pose(const Question& question, Judge& judge) { return PoseSearch(question, judge).run(); }

ConfirmedBracket confirmed_bracket(const Question& question, Judge& quick, Judge& trusted) {
    const Bracket bracket = bracket_by_pose(question, quick);
    if (agrees(bracket, question, trusted)) return {bracket, false};
    return {bracket_by_pose(question, trusted), true};
}

}  // namespace mts

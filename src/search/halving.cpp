#include "search/bracket.hpp"

namespace mts {
namespace {

struct Sweep {
    Verdict verdict;
    Trial trial;
};

// Stops at the first pose that is not clean.
Sweep sweep(const Ladder& ladder, const std::vector<int>& poses, float black, Judge& judge) {
    Sweep result{};
    for (const int pose : poses) {
        result.trial = {ladder.white, black, pose};
        result.verdict = judge.judge_one(result.trial);
        if (result.verdict != Verdict::clean) break;
    }
    return result;
}

}  // namespace

Bracket bracket_by_halving(const Question& question, Judge& glance, Judge& proof) {
    const Ladder& ladder = question.ladder;
    std::vector<int> poses = question.poses;
    std::sort(poses.begin(), poses.end());

    Bracket bracket;
    float black = ladder.at(ladder.white);
    while (true) {
        const Sweep swept = sweep(ladder, poses, black, glance);
        if (swept.verdict == Verdict::white_missing) return {{}, bracket.fight, swept.trial};
        if (swept.verdict == Verdict::fight) {
            bracket.fight = swept.trial;
        } else {
            bracket.clean = black;
        }
        if (!bracket.clean) {
            // The paper starts from a gap that is known to be clean. Where the distance is not one, look
            // higher.
            if (black == ladder.last) return bracket;
            black = std::max(ladder.at(2 * ladder.gap(black)), next_float(black));
        } else if (!bracket.fight) {
            if (black == ladder.white) break;
            black = std::min(ladder.at(ladder.gap(black) / 2), previous_float(black));
        } else {
            const float low = bracket.fight->black;
            if (ladder.tight(low, *bracket.clean)) break;
            black = ladder.between(low, *bracket.clean, (ladder.gap(low) + ladder.gap(*bracket.clean)) / 2);
        }
    }
    const Sweep proven = sweep(ladder, poses, *bracket.clean, proof);
    return proven.verdict == Verdict::clean ? bracket : Bracket{{}, bracket.fight, proven.trial};
}

}  // namespace mts

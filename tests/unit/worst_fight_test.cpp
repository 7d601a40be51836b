#include "search/worst_fight.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>

#include "fake_judge.hpp"

namespace mts {
namespace {

FightQuery octave() {
    return {.nearest = 500, .farthest = 1000, .last = 1e6F, .landmarks = {}, .effort = 260};
}

TEST(WorstFight, FindsAWholeDepthStepWhereverItsEdgesFall) {
    EXPECT_TRUE(rc::check([] {
        const double step = *rc::gen::resize(100, rc::gen::inRange(1, 2000)) / 10.0;
        const double phase = *rc::gen::resize(100, rc::gen::inRange(0, 100)) / 100.0;
        FakeJudge judge([&](const FloatView& trial) {
            return fight_if(std::floor(trial.white / step + phase) == std::floor(trial.black / step + phase));
        });
        const FightsFound found = find_worst_fight(octave(), judge);
        RC_ASSERT(judge.rule(*found.worst) == Verdict::fight);
        RC_ASSERT(found.worst->gap() > 0.9 * step);
        RC_ASSERT(found.worst->white >= 500 && found.worst->white <= 1000);
    }));
}

TEST(WorstFight, FindsANarrowTrapAtALandmark) {
    FakeJudge judge([](const FloatView& trial) {
        return fight_if(trial.gap() < (std::abs(trial.white - 613) < 0.2 ? 9 : 1));
    });
    FightQuery query = octave();
    query.landmarks = {613};
    EXPECT_GT(find_worst_fight(query, judge).worst->gap(), 8.5);
}

TEST(WorstFight, FindsAnIslandOfFightsAboveCleanGaps) {
    FakeJudge judge([](const FloatView& trial) {
        return fight_if(trial.gap() < 1 || (trial.gap() > 3 && trial.gap() < 4));
    });
    EXPECT_GT(find_worst_fight(octave(), judge).worst->gap(), 3.8);
}

TEST(WorstFight, TriesThePosesItIsWarnedOf) {
    FakeJudge judge([](const FloatView& trial) { return fight_if(trial.pose == 5 && trial.gap() < 2); });
    FightQuery query = octave();
    EXPECT_FALSE(find_worst_fight(query, judge).worst);
    query.suspect_poses = {4, 5, 6};
    EXPECT_GT(find_worst_fight(query, judge).worst->gap(), 1.9);
}

TEST(WorstFight, ATrustedJudgeExposesOneThatMissesFightsOrInventsThem) {
    const auto fights_below = [](double limit) {
        return FakeJudge([limit](const FloatView& trial) { return fight_if(trial.gap() < limit); });
    };
    FakeJudge trusted = fights_below(1);
    for (const double limit : {0.0, 0.5, 1.0, 2.0}) {
        FakeJudge quick = fights_below(limit);
        EXPECT_EQ(is_confirmed_by(find_worst_fight(octave(), quick), trusted), limit == 1) << limit;
    }
}

TEST(WorstFight, StopsAtAWhitePlaneThatIsNotDrawn) {
    FakeJudge judge(
        [](const FloatView& trial) { return trial.white > 900 ? Verdict::white_missing : Verdict::clean; });
    EXPECT_TRUE(find_worst_fight(octave(), judge).vanished);
}

TEST(WorstFight, StopsAsSoonAsAFightIsWideEnough) {
    FakeJudge judge([](const FloatView& trial) { return fight_if(trial.gap() < 50); });
    FightQuery query = octave();
    query.enough = 1;
    EXPECT_GT(find_worst_fight(query, judge).worst->gap(), 1);
    EXPECT_LT(judge.frames, 20U);
}

}  // namespace
}  // namespace mts

#include "search/hunt.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>

#include "fake_judge.hpp"

namespace mts {
namespace {

Hunt octave() { return {.nearest = 500, .farthest = 1000, .last = 1e6F, .landmarks = {}, .effort = 260}; }

TEST(Hunt, FindsAWholeDepthStepWhereverItsEdgesFall) {
    EXPECT_TRUE(rc::check([] {
        const double step = *rc::gen::resize(100, rc::gen::inRange(1, 2000)) / 10.0;
        const double phase = *rc::gen::resize(100, rc::gen::inRange(0, 100)) / 100.0;
        FakeJudge judge([&](const Trial& trial) {
            return fight_if(std::floor(trial.white / step + phase) == std::floor(trial.black / step + phase));
        });
        const Catch found = hunt_worst_fight(octave(), judge);
        RC_ASSERT(judge.rule(*found.worst) == Verdict::fight);
        RC_ASSERT(found.worst->gap() > 0.9 * step);
        RC_ASSERT(found.worst->white >= 500 && found.worst->white <= 1000);
    }));
}

TEST(Hunt, FindsANarrowTrapAtALandmark) {
    FakeJudge judge([](const Trial& trial) {
        return fight_if(trial.gap() < (std::abs(trial.white - 613) < 0.2 ? 9 : 1));
    });
    Hunt hunt = octave();
    hunt.landmarks = {613};
    EXPECT_GT(hunt_worst_fight(hunt, judge).worst->gap(), 8.5);
}

TEST(Hunt, FindsAnIslandOfFightsAboveCleanGaps) {
    FakeJudge judge(
        [](const Trial& trial) { return fight_if(trial.gap() < 1 || (trial.gap() > 3 && trial.gap() < 4)); });
    EXPECT_GT(hunt_worst_fight(octave(), judge).worst->gap(), 3.8);
}

TEST(Hunt, TriesThePosesItIsWarnedOf) {
    FakeJudge judge([](const Trial& trial) { return fight_if(trial.pose == 5 && trial.gap() < 2); });
    Hunt hunt = octave();
    EXPECT_FALSE(hunt_worst_fight(hunt, judge).worst);
    hunt.suspect_poses = {4, 5, 6};
    EXPECT_GT(hunt_worst_fight(hunt, judge).worst->gap(), 1.9);
}

TEST(Hunt, ATrustedJudgeExposesOneThatMissesFightsOrInventsThem) {
    const auto fights_below = [](double limit) {
        return FakeJudge([limit](const Trial& trial) { return fight_if(trial.gap() < limit); });
    };
    FakeJudge trusted = fights_below(1);
    for (const double limit : {0.0, 0.5, 1.0, 2.0}) {
        FakeJudge quick = fights_below(limit);
        EXPECT_EQ(bears_out(hunt_worst_fight(octave(), quick), trusted), limit == 1) << limit;
    }
}

TEST(Hunt, StopsAtAWhitePlaneThatIsNotDrawn) {
    FakeJudge judge(
        [](const Trial& trial) { return trial.white > 900 ? Verdict::white_missing : Verdict::clean; });
    EXPECT_TRUE(hunt_worst_fight(octave(), judge).vanished);
}

TEST(Hunt, StopsAsSoonAsAFightIsWideEnough) {
    FakeJudge judge([](const Trial& trial) { return fight_if(trial.gap() < 50); });
    Hunt hunt = octave();
    hunt.enough = 1;
    EXPECT_GT(hunt_worst_fight(hunt, judge).worst->gap(), 1);
    EXPECT_LT(judge.frames, 20U);
}

}  // namespace
}  // namespace mts

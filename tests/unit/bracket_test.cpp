#include "search/bracket.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "fake_judge.hpp"

namespace mts {
namespace {

int any_below(int end) { return *rc::gen::resize(100, rc::gen::inRange(0, end)); }
double any_power(double least, double most) {
    return std::exp2(least + (most - least) * any_below(1000) / 1000);
}

BracketQuery any_query() {
    const auto white = static_cast<float>(any_power(-10, 30));
    const double tolerance = any_below(3) == 0 ? 0 : any_power(-12, -1);
    return {{white, white * 4096, tolerance}, first_poses(1 + any_below(30)), white * any_power(-30, 14)};
}

Bracket search(const BracketQuery& query, Judge& judge, bool by_pose) {
    return by_pose ? bracket_by_pose(query, judge) : bracket_by_halving(query, judge, judge);
}

void require_replays(const Bracket& bracket, const BracketQuery& query, const FakeJudge& judge) {
    const Positions& positions = query.positions;
    RC_ASSERT(bracket.clean.has_value());
    for (const int pose : query.poses)
        RC_ASSERT(judge.rule({positions.white, *bracket.clean, pose}) == Verdict::clean);
    RC_ASSERT(bracket.fight.has_value());
    RC_ASSERT(judge.rule(*bracket.fight) == Verdict::fight);
    RC_ASSERT(bracket.fight->black < *bracket.clean);
    RC_ASSERT(*bracket.clean == next_float(bracket.fight->black) ||
              positions.gap(*bracket.clean) <= bracket.fight->gap() * (1 + positions.tolerance + 1e-12));
}

TEST(Bracket, EnclosesTheWorstPosesThreshold) {
    EXPECT_TRUE(rc::check([](bool by_pose) {
        const BracketQuery query = any_query();
        const double scale = query.positions.white * any_power(-26, 8);
        const int seed = any_below(1000);
        FakeJudge judge(
            [&](const FloatView& trial) { return fight_if(trial.gap() <= scale * noise(seed, trial.pose)); });
        const Bracket bracket = search(query, judge, by_pose);
        require_replays(bracket, query, judge);
        double worst = 0;
        for (const int pose : query.poses) worst = std::max(worst, scale * noise(seed, pose));
        RC_ASSERT(bracket.fight->gap() <= worst && worst < query.positions.gap(*bracket.clean));
    }));
}

TEST(Bracket, ReplaysWhenFightingIsNotMonotonicAndHintsMislead) {
    EXPECT_TRUE(rc::check([](bool by_pose, bool hints) {
        const BracketQuery query = any_query();
        const double scale = query.positions.white * any_power(-24, 6);
        const int seed = any_below(1000);
        FakeJudge judge([&](const FloatView& trial) {
            return fight_if(trial.gap() <=
                            scale * (1 + 3 * std::pow(noise(seed, trial.pose, trial.black), 4)));
        });
        if (hints) judge.hint = [](const FloatView& trial) { return noise(7, trial.pose, trial.black); };
        require_replays(search(query, judge, by_pose), query, judge);
    }));
}

TEST(Bracket, NeverTakesAnUndrawnPlaneForClean) {
    EXPECT_TRUE(rc::check([](bool by_pose) {
        const BracketQuery query = any_query();
        const double wall = query.positions.white * any_power(-20, 11);
        const int bad_pose = any_below(static_cast<int>(query.poses.size()));
        FakeJudge judge([&](const FloatView& trial) {
            return trial.gap() <= wall      ? Verdict::fight
                   : trial.pose == bad_pose ? Verdict::black_missing
                                            : Verdict::clean;
        });
        const Bracket bracket = search(query, judge, by_pose);
        RC_ASSERT(!bracket.clean && bracket.missing);
    }));
}

TEST(Bracket, StaysInsideTheClipRangeAndGivesUpAtItsEnd) {
    EXPECT_TRUE(rc::check([](bool by_pose) {
        const BracketQuery query = any_query();
        FakeJudge judge([&](const FloatView& trial) {
            RC_ASSERT(trial.black >= trial.white && trial.black <= query.positions.last);
            return Verdict::fight;
        });
        const Bracket bracket = search(query, judge, by_pose);
        RC_ASSERT(!bracket.clean && bracket.fight->black == query.positions.last);
        RC_ASSERT(judge.frames < 60U);
    }));
}

TEST(Bracket, IsZeroWhenNothingFights) {
    for (const bool by_pose : {true, false}) {
        FakeJudge judge([](const FloatView&) { return Verdict::clean; });
        const Bracket bracket = search({{64, 1e9F, 0.001}, first_poses(5), 0.5}, judge, by_pose);
        EXPECT_EQ(bracket.clean, 64.0F);
        EXPECT_FALSE(bracket.fight);
    }
}

TEST(Bracket, HalvingProvesWhatItsGlancesTookForClean) {
    FakeJudge unproven([](const FloatView& trial) { return fight_if(trial.gap() < 10); });
    FakeJudge proof(
        [](const FloatView& trial) { return trial.gap() < 10 ? Verdict::fight : Verdict::black_missing; });
    EXPECT_FALSE(bracket_by_halving({{64, 1e9F, 0.001}, first_poses(5), 1}, unproven, proof).clean);
}

TEST(Bracket, SweepsOnceWhenThePosesAreAlike) {
    FakeJudge judge([](const FloatView& trial) { return fight_if(trial.gap() < 4); });
    bracket_by_pose({{4096, 1e9F, 0.001}, first_poses(101), 1}, judge);
    EXPECT_LE(judge.frames, 120U);
}

TEST(Bracket, ReadbackWinsADisagreementAtEitherEnd) {
    for (const double wrong : {2.0, 4.0, 8.0}) {
        FakeJudge quick([&](const FloatView& trial) { return fight_if(trial.gap() < wrong); });
        FakeJudge trusted([](const FloatView& trial) { return fight_if(trial.gap() < 4); });
        const ConfirmedBracket result =
            confirmed_bracket({{4096, 1e9F, 0.001}, first_poses(11), 1}, quick, trusted);
        EXPECT_EQ(result.disagreed, wrong != 4);
        EXPECT_NEAR(result.bracket.clean.value_or(0) - 4096, 4, 0.005);
    }
}

}  // namespace
}  // namespace mts

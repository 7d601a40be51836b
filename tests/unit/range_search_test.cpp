#include "search/range_search.hpp"

#include <gtest/gtest.h>

#include <set>

#include "core/random.hpp"
#include "fake_judge.hpp"
#include "search/stopping_rule.hpp"

namespace mts {
namespace {

RangeResult search(const Rule& rule, double to = 500, std::optional<double> required = {},
                   int views = 30'000) {
    RuleJudge judge(rule);
    return search_range({.sampler = {0.1, to},
                         .views = views,
                         .goal = required ? RangeGoal::test_gap : RangeGoal::find_gap,
                         .gap = required.value_or(0),
                         .min_gap = 1e-6,
                         .max_gap = 1000,
                         .finds_settling = true},
                        judge);
}

// Each view fights up to a gap of its own, with a Pareto tail: one in x^alpha is over x times the scale.
Rule with_tail(int seed, double alpha, double scale_a_distance) {
    return [=](const View& view) {
        return fight_if(view.gap <=
                        scale_a_distance * view.distance * std::pow(1 - noise(seed, view.pose), -1 / alpha));
    };
}

TEST(Rate, HoldsForAnyTailAndIsNotPadded) {
    for (int seed = 0; seed < 12; ++seed) {
        const double alpha = 1 + seed % 4;
        const Rule rule = with_tail(seed, alpha, 1e-7);
        const RangeResult result = search(rule);
        ASSERT_TRUE(result.safe && !result.worst.empty());
        EXPECT_LT(std::pow(*result.safe / (1e-7 * 500), -alpha), 1e-4) << "the true rate at the far end";
        EXPECT_EQ(rule(result.worst.front()), Verdict::fight);
        EXPECT_EQ(*result.safe, 2 * result.worst.front().gap);
    }
}

TEST(Rate, IsNoWiderAtANearerDistanceAndPassesAtItsOwnFigure) {
    for (int seed = 0; seed < 8; ++seed) {
        const Rule rule = with_tail(seed, 4, 1e-6);
        const double safe = search(rule).safe.value();
        EXPECT_LE(search(rule, 500 * Random(static_cast<std::uint64_t>(seed)).fraction(3)).safe.value(),
                  safe);
        EXPECT_TRUE(search(rule, 500, safe).safe);
        EXPECT_FALSE(search(rule, 500, safe * 0.99).safe);
    }
}

TEST(Rate, JudgesAllTheViewsThatItStates) {
    std::set<int> poses;
    const RangeResult result = search([&](const View& view) {
        if (view.pose % 2 == 1) return Verdict::black_missing;
        if (view.distance > 250) poses.insert(view.pose);
        return Verdict::clean;
    });
    EXPECT_EQ(result.safe, 0);
    EXPECT_GE(poses.size(), 30'000U);
}

TEST(Rate, FindsANearerStretchThatIsWorse) {
    const RangeResult result = search([](const View& view) {
        return fight_if(view.gap < (view.distance > 9 && view.distance < 10 ? 3 : 0.01));
    });
    EXPECT_EQ(result.safe, 5);
}

TEST(Rate, NeverTakesUndrawnViewsForClean) {
    EXPECT_FALSE(
        search([](const View& view) { return view.gap < 1 ? Verdict::fight : Verdict::black_missing; }).safe);
    EXPECT_FALSE(search([](const View&) { return Verdict::white_missing; }).safe);
    EXPECT_FALSE(search([](const View&) { return Verdict::fight; }).safe);
}

TEST(Rate, AllowsForAFewOutliersWithMoreViewsButNotForMany) {
    int last = 0;
    const auto with_outlier_every = [&](int period, int up_to_pose) {
        return search([&](const View& view) {
            last = std::max(last, view.pose);
            return fight_if(
                view.gap < 1e-5 * view.distance ||
                (view.distance > 250 && view.pose % period == period - 1 && view.pose < up_to_pose));
        });
    };
    const RangeResult one = with_outlier_every(20'000, 30'000);
    EXPECT_EQ(one.safe, 0.008);
    EXPECT_EQ(one.outliers.size(), 1U);
    EXPECT_GE(last, 58'950);  // Wald's bound for one fight
    EXPECT_EQ(with_outlier_every(5'000, 30'000).safe, 0.008);
    EXPECT_GE(last, 187'050);  // and for six
    EXPECT_FALSE(with_outlier_every(5'000, 1'000'000'000).safe);
    EXPECT_FALSE(with_outlier_every(10'000, 1'000'000'000).safe);
}

// The fights are outliers, which are the hard case: any other fight raises the gap.
TEST(Rate, PassesAFakeAtExactlyTheStatedRateAtMostOneTimeInTwenty) {
    constexpr int views = 1200;
    constexpr int runs = 3000;
    const auto share_that_passes = [](double rate, int count) {
        int passes = 0;
        for (int seed = 0; seed < count; ++seed) {
            RuleJudge judge([=](const View& view) { return fight_if(noise(seed, view.pose) < rate); });
            passes +=
                search_range({{250, 500}, views, RangeGoal::test_gap, 1, 1e-6, 1000}, judge).safe ? 1 : 0;
        }
        return static_cast<double>(passes) / count;
    };
    const double stated = 1 / StoppingRule::views_per_fight(views);
    const double two_deviations = 2 * std::sqrt(0.05 * 0.95 / runs);
    EXPECT_LT(share_that_passes(stated, runs), 0.05 + two_deviations);
    EXPECT_GT(share_that_passes(stated / 10, 200), 0.9);
}

// Without sampling error: the chance of each count of outliers is followed view by view.
TEST(StoppingRule, IsWrongAtMostOneTimeInTwenty) {
    for (const bool allows_outliers : {false, true}) {
        const double rate = 1 / StoppingRule::views_per_fight(3000);
        std::vector<double> unfinished(allows_outliers ? 40 : 1);
        unfinished[0] = 1;
        double wrong = 0;
        for (int drawn = 1; drawn < 120'000; ++drawn) {
            for (std::size_t k = unfinished.size(); k-- > 0;) {
                unfinished[k] = unfinished[k] * (1 - rate) + (k > 0 ? unfinished[k - 1] * rate : 0);
                StoppingRule rule(3000, allows_outliers);
                rule.add_outliers(static_cast<int>(k));
                rule.add_clean(drawn - static_cast<int>(k));
                if (rule.is_finished()) wrong += std::exchange(unfinished[k], 0);
            }
        }
        EXPECT_LE(wrong, 0.05);
        EXPECT_GT(wrong, 0.049) << "it draws more views than it needs";
    }
}

TEST(Rate, GivesTheGapFromWhereItSettlesIfOnlyTheNearestViewsNeedMore) {
    const auto with_nearest_needing = [](double gap) {
        return search(
            [=](const View& view) { return fight_if(view.gap < (view.distance < 3 ? gap : 0.01)); });
    };
    for (const double gap : {3.0, HUGE_VAL}) {
        const RangeResult result = with_nearest_needing(gap);
        EXPECT_EQ(result.safe, gap == 3 ? std::optional(5.0) : std::nullopt);
        ASSERT_TRUE(result.settled);
        EXPECT_EQ(result.settled->from, 4);
        EXPECT_EQ(result.settled->gap, 0.016);
    }
    EXPECT_FALSE(with_nearest_needing(0.012).settled);
}

TEST(Rate, AsksTheJudgeFewTimes) {
    RuleJudge judge(with_tail(1, 4, 1e-6));
    EXPECT_TRUE(search_range({{0.1, 500}, 30'000, RangeGoal::find_gap, 0, 1e-9, 1000}, judge).safe);
    EXPECT_LT(judge.batches, 30);
}

// Fights from 37 on, in one view of `rarity`.
DistanceResult search_with_fights(int rarity, double to, long& drawn_in_last_octave) {
    std::vector<double> clean;
    RuleJudge judge([&](const View& view) {
        if (view.distance >= 37 && view.pose % rarity == rarity - 1) return Verdict::fight;
        if (view.pose % 2 == 0) return Verdict::black_missing;
        clean.push_back(view.distance);
        return Verdict::clean;
    });
    const DistanceResult result = find_safe_distance({0.1, to}, 30'000, false, judge);
    const double top = result.safe_to.value_or(0);
    drawn_in_last_octave =
        static_cast<long>(std::ranges::count_if(clean, [&](double z) { return z > top / 2 && z <= top; }));
    return result;
}

TEST(SafeDistance, EndsBeforeEvenRareFightsAndRestsOnEnoughDrawnViews) {
    for (const int rarity : {2, 50, 1000}) {
        long drawn = 0;
        const DistanceResult result = search_with_fights(rarity, 500, drawn);
        ASSERT_TRUE(result.safe_to && result.nearest_fight);
        EXPECT_LT(*result.safe_to, 37);
        EXPECT_GT(*result.safe_to, 0.7 * result.nearest_fight->distance);
        EXPECT_GE(drawn, 30'000);
        EXPECT_EQ(search_with_fights(rarity, 36.5, drawn).safe_to, 36.5);
    }
}

TEST(SafeDistance, IsNotClaimedForViewsThatShowNothing) {
    RuleJudge judge([](const View&) { return Verdict::black_missing; });
    EXPECT_FALSE(find_safe_distance({0.1, 500}, 1000, false, judge).safe_to);
}

// Each layer is coarsest just before its far end, where only a few views in a thousand fight at the whole
// gap.
TEST(SafeDistance, LooksBeforeEveryBoundary) {
    const std::vector<double> boundaries{3, 11, 70, 150, 300, 500, 900};
    for (const double worst : boundaries) {
        RuleJudge judge([=](const View& view) {
            const double needed = 1.05 * std::pow(view.distance / worst, 2) * (0.5 + noise(1, view.pose) / 2);
            return fight_if(view.distance < worst && view.gap < needed);
        });
        const DistanceResult result = find_safe_distance({0.1, 1000, 0, boundaries}, 30'000, false, judge);
        ASSERT_TRUE(result.nearest_fight && result.safe_to) << worst;
        EXPECT_NEAR(result.nearest_fight->distance / worst, 1, 0.03);
        EXPECT_LT(*result.safe_to, 0.97 * worst);
    }
}

}  // namespace
}  // namespace mts

#include "search/by_rate.hpp"

#include <gtest/gtest.h>

#include <set>

#include "core/random.hpp"
#include "fake_judge.hpp"

namespace mts {
namespace {

using Rule = std::function<Verdict(const View&)>;

RateResult search(const Rule& rule, double to = 500, std::optional<double> required = {}) {
    return find_gap_by_rate({0.1, to, 0, 1e-6, 1000, 30'000, false, required},
                            [&](std::span<const View> views) {
                                std::vector<Verdict> verdicts;
                                for (const View& view : views) verdicts.push_back(rule(view));
                                return verdicts;
                            });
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
        const RateResult result = search(rule);
        ASSERT_TRUE(result.safe && result.worst);
        EXPECT_LT(std::pow(*result.safe / (1e-7 * 500), -alpha), 1e-4) << "the true rate at the far end";
        EXPECT_EQ(rule(*result.worst), Verdict::fight);
        EXPECT_EQ(*result.safe, 2 * result.worst->gap);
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
    const RateResult result = search([&](const View& view) {
        if (view.pose % 2 == 1) return Verdict::black_missing;
        if (view.distance > 250) poses.insert(view.pose);
        return Verdict::clean;
    });
    EXPECT_EQ(result.safe, 0);
    EXPECT_GE(poses.size(), 30'000U);
}

TEST(Rate, FindsANearerStretchThatIsWorse) {
    const RateResult result = search([](const View& view) {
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

TEST(Rate, AllowsForAFewStraysWithMoreViewsButNotForMany) {
    int last = 0;
    const auto with_stray_every = [&](int period, int up_to_pose) {
        return search([&](const View& view) {
            last = std::max(last, view.pose);
            return fight_if(
                view.gap < 1e-5 * view.distance ||
                (view.distance > 250 && view.pose % period == period - 1 && view.pose < up_to_pose));
        });
    };
    const RateResult one = with_stray_every(20'000, 30'000);
    EXPECT_EQ(one.safe, 0.008);
    EXPECT_EQ(one.strays.size(), 1U);
    EXPECT_GE(last, 47'439);  // Poisson's bound for one fight
    EXPECT_EQ(with_stray_every(5'000, 30'000).safe, 0.008);
    EXPECT_GE(last, 118'424);  // and for six
    EXPECT_FALSE(with_stray_every(5'000, 1'000'000'000).safe);
    EXPECT_FALSE(with_stray_every(10'000, 1'000'000'000).safe);
}

}  // namespace
}  // namespace mts

#include <gtest/gtest.h>

#include <algorithm>

#include <glm/trigonometric.hpp>

#include "helpers/random_setup.hpp"
#include "measure/test_scene.hpp"
#include "scene/planes.hpp"
#include "scene/shot.hpp"
#include "search/judge.hpp"

namespace mts {
namespace {

TEST(Planes, AreAQuarterWiderThanTheKernel) {
    const Object white = Planes({}, {}).white(100, 0);
    EXPECT_NEAR(glm::length(white.placement[0]), 1.25 * 2 * 100 * std::tan(glm::radians(5.0)), 1e-9);
    EXPECT_NEAR(white.placement[3].z, -100, 1e-9);
}

TEST(Planes, CoverTheKernelAndStayInRangeUnderEverySetting) {
    for (int seed = 0; seed < 300; ++seed) {
        Dice dice(seed, 0);
        mts::Setup setup = random_setup(dice, Api::gl);
        setup.rotation = dice.pick<double>({0, 1, 20});
        const FittingRange range(setup);
        const Planes planes(setup, setup);
        const Rect box = planes.kernel();
        for (const double distance :
             {static_cast<double>(range.nearest()), std::min<double>(range.farthest(), setup.z_far)}) {
            if (range.why_clipped(distance)) continue;
            const Shot shot{planes.camera(), {planes.white(distance, dice.integer(0, 100'000))}};
            const RayCaster caster(shot,
                                   {setup.z_near * (1 - 1e-9), map_depth(setup).farthest() * (1 + 1e-9)});
            for (const int x : {box.x, box.x + box.width}) {
                for (const int y : {box.y, box.y + box.height})
                    ASSERT_NE(caster.nearest(x, y), nullptr) << "seed " << seed;
            }
        }
    }
}

TEST(Planes, FitAtThePapersFirstDistanceOnlyWithANarrowView) {
    mts::Setup setup;
    EXPECT_FALSE(FittingRange(setup).why_clipped(1.005));
    setup.fov = 30;
    EXPECT_TRUE(FittingRange(setup).why_clipped(1.005));
}

TEST(Planes, KeepOnlyTheRowsBelowTheHorizonWhenGrazing) {
    mts::Setup setup;
    setup.tilt = 60;
    EXPECT_EQ(Planes(setup, {}).kernel().height, 200);
    setup.tilt = 89;
    EXPECT_EQ(Planes(setup, {}).kernel().height, 14);
    EXPECT_FALSE(FittingRange(setup).why_clipped(100));
}

TEST(FloatView, ReportedGapsLandOnTheirOwnFloat) {
    // 16777217 lies halfway between two floats, where rounding the sum would go to the even one.
    for (const double distance : {1.005, 0.1, 16777217.0, 16777219.0}) {
        auto black = static_cast<float>(distance);
        for (int steps = 0; steps < 8; ++steps) {
            EXPECT_EQ(
                float_view(distance, static_cast<double>(black) - static_cast<float>(distance), 0).black,
                black);
            black = std::nextafter(black, 1e30F);
        }
    }
}

}  // namespace
}  // namespace mts

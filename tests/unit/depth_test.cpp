#include <gtest/gtest.h>

#include <cmath>
#include <tuple>

#include "core/numbers.hpp"
#include "depth/mapping.hpp"

namespace mts {
namespace {

DepthSetup setup_of(const std::string& technique, const std::string& format, double z_near, double z_far) {
    DepthSetup setup;
    setup.technique = technique;
    setup.format = format;
    setup.z_near = z_near;
    setup.z_far = z_far;
    return setup;
}

// Kemen 2009 prints each figure to one or two digits, so each is held to half a unit of its last.
TEST(Prediction, GivesKemensTable) {
    const std::vector<std::tuple<double, double, double, double>> table = {
        {1, 1, 1.9e-6, 5e-8},      {1, 10, 1.1e-5, 5e-7},      {1, 100, 9.7e-5, 5e-7},
        {1, 1e3, 0.001, 5e-4},     {1, 1e4, 0.01, 5e-3},       {1, 1e5, 0.096, 5e-4},
        {1, 1e6, 0.96, 5e-3},      {1, 1e7, 9.6, 0.05},        {0.001, 1, 0.0005, 5e-5},
        {0.001, 10, 0.0005, 6e-5}, {0.001, 100, 0.0006, 5e-5}, {0.001, 1e3, 0.001, 5e-4},
        {0.001, 1e4, 0.006, 5e-4}, {0.001, 1e5, 0.055, 5e-4},  {0.001, 1e6, 0.549, 6e-4},
        {0.001, 1e7, 5.49, 5e-3}};
    for (const auto& [k, distance, printed, slack] : table) {
        DepthSetup setup = setup_of("log-vertex", "d24", 1e-4, 1e7);
        setup.k = k;
        EXPECT_NEAR(map_depth(setup).step_at(distance).value(), printed, slack)
            << "k " << k << " at " << distance;
    }
}

TEST(Prediction, GivesUlrichsConstantRelativePrecision) {
    for (const double distance : {1.0, 100.0, 1e5, 1e8}) {
        EXPECT_NEAR(map_depth(setup_of("log-relative", "d16", 1, 1e8)).step_at(distance).value() / distance,
                    2.81e-4, 5e-7);
        // His own formula gives this for 24 bits, not the 1.4e-7 that he prints.
        EXPECT_NEAR(map_depth(setup_of("log-relative", "d24", 1, 1e8)).step_at(distance).value() / distance,
                    1.1e-6, 1e-8);
    }
}

TEST(Prediction, IsEmptyOutsideTheClipRangeAndForAUsersFormula) {
    EXPECT_FALSE(map_depth(setup_of("standard", "d24", 1, 100)).step_at(101));
    EXPECT_FALSE(map_depth(setup_of("standard", "d24", 1, 100)).step_at(0.5));
    EXPECT_TRUE(map_depth(setup_of("infinite", "d24", 1, 100)).step_at(101));
    EXPECT_FALSE(map_depth(setup_of("mine", "d24", 1, 100)).step_at(50));
}

TEST(Technique, HasTheSlopeOfItsOwnDepth) {
    const DepthRange range{0.5, 3000, 0.1};
    for (const Technique& technique : builtin_techniques()) {
        if (technique.split != Split::none) continue;
        for (const double w : {0.7, 31.0, 2900.0}) {
            const double rise =
                (technique.depth(w * 1.0001, range) - technique.depth(w * 0.9999, range)) / (w * 0.0002);
            EXPECT_NEAR(rise / technique.slope(w, range), technique.reversed ? -1 : 1, 1e-5)
                << technique.name;
        }
    }
}

TEST(Projection, StoresTheTechniquesDepthInBothClipRanges) {
    for (const char* name : {"standard", "infinite", "reversed", "reversed-infinite"}) {
        for (const ClipRange clip : {ClipRange::zero_to_one, ClipRange::negative_one_to_one}) {
            for (const double ortho : {0, 10}) {
                DepthSetup setup = setup_of(name, "d24", 2, 500);
                setup.clip_range = clip;
                setup.ortho = ortho;
                const DepthMapping mapping = map_depth(setup);
                const DepthRow row = depth_row(mapping, mapping.passes.front().range);
                for (const double w : {2.0, 37.0, 500.0}) {
                    const double device = (row.offset - row.scale * w) / (ortho > 0 ? 1 : w);
                    EXPECT_NEAR(mapping.zero_to_one ? device : (device + 1) / 2,
                                mapping.stored_depth(w).value(), 1e-12)
                        << name;
                }
            }
        }
    }
}

TEST(Layers, SplitGeometricallyAndOverlapTowardsTheCamera) {
    DepthSetup setup = setup_of("partitioned", "d24", 1, 1e9);
    setup.layers = 3;
    setup.overlap = 0.25;
    const std::vector<Pass> passes = map_depth(setup).passes;
    ASSERT_EQ(passes.size(), 3U);
    EXPECT_EQ(passes[0].range.z_far, 1000);
    EXPECT_EQ(passes[1].range.z_near, 750);
    EXPECT_EQ(passes[1].range.z_far, 1e6);
    EXPECT_DOUBLE_EQ(passes[2].window_near, 2.0 / 3);
}

TEST(Floats, StepsDoubleAtAPowerOfTwo) {
    EXPECT_EQ(float_step(1023.9), 0x1p-14);
    EXPECT_EQ(float_step(1024), 0x1p-13);
    EXPECT_EQ(format_step(find_format("d32f"), 0.5, false), 0x1p-24);
    EXPECT_EQ(format_step(find_format("d32f"), 0.5, true), 0x1p-25);
    EXPECT_EQ(format_step(find_format("d32f"), 1, false), 0x1p-24);
}

}  // namespace
}  // namespace mts

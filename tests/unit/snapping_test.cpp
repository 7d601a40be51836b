// The probe for snapping, on a rasteriser that is simulated in float32.
#include "render/painter.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

namespace mts {
namespace {

std::optional<int> simulated_bits(int width, double (*snap)(double), std::optional<int> bits) {
    const SnappingProbe probe({width, width * 9 / 16});
    const float half = static_cast<float>(probe.viewport.width) / 2;
    std::vector<float> depths;
    for (int slide = 0; slide < SnappingProbe::slides; ++slide) {
        const auto corners = probe.corners(slide);
        const auto window_x = [&](std::size_t i) {
            const double x = corners.at(i).x * half + half;
            return bits ? std::ldexp(snap(std::ldexp(x, *bits)), -*bits) : x;
        };
        const double share =
            (SnappingProbe::pixel(slide).x + 0.5 - window_x(0)) / (window_x(1) - window_x(0));
        depths.push_back(
            static_cast<float>(std::lerp(double{corners[0].z}, double{corners[1].z}, share) / 2 + 0.5));
    }
    return probe.bits_from(depths);
}

TEST(SnappingProbe, ReadsEachGridAtCommonWidths) {
    using Snap = double (*)(double);
    for (const int width : {200, 640, 1280, 1366, 1620, 1920, 2560, 3440, 3840, 4097, 7680}) {
        for (const Snap snap : {Snap{[](double x) { return std::nearbyint(x); }},
                                Snap{[](double x) { return std::floor(x); }}}) {
            for (const std::optional<int> bits : {std::optional<int>(), {4}, {8}, {10}})
                EXPECT_EQ(simulated_bits(width, snap, bits), bits) << width;
            // In a wider viewport, float32 positions are nearly as coarse as this grid.
            EXPECT_EQ(simulated_bits(width, snap, 12), width <= 2048 ? std::optional(12) : std::nullopt)
                << width;
        }
    }
}

TEST(SnappingProbe, HasTheViewportOfTheViews) {
    EXPECT_EQ(SnappingProbe({1280, 720}).viewport, (Size{1280, 720}));
}

}  // namespace
}  // namespace mts

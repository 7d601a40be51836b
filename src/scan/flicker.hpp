// Finds the pixels of a drawn view that flicker, by holding them to what the view should show.
//
// A pixel flickers if it shows a face that lies behind another, or one of two coincident faces. In both cases
// the faces must be nearly parallel, and look different.
#pragma once

#include <map>
#include <unordered_map>

#include "scan/model_painter.hpp"

namespace mts {

struct FlickerPixel {
    int x;
    int y;
    std::uint32_t face;  // the one that should have shown, or that could have
};

using Flicker = std::map<PartNumbers, std::vector<FlickerPixel>>;

class FlickerFinder {
public:
    // Only what lies within `depths` counts.
    FlickerFinder(const World& world, const ModelPainter& painter, bool double_sided, DepthSpan depths);

    Flicker find(const ExactView& view, const VisibilityBuffer& shown);

private:
    enum class Relation { none, apart, coincident };

    void note_shown_nearness(const ExactView& view, const VisibilityBuffer& shown);
    void follow(std::uint32_t face, const ExactView& view, const VisibilityBuffer& shown);
    Relation relation(std::uint32_t face, std::uint32_t shown, bool behind, const glm::dvec3& point);
    void keep_patches(std::vector<FlickerPixel>& pixels, const VisibilityBuffer& shown, int side);
    void drop_repeats(std::vector<FlickerPixel>& pixels, const VisibilityBuffer& shown);

    const World& world_;
    const ModelPainter& painter_;
    bool double_sided_;
    DepthSpan depths_;
    double largest_rounding_ = 0;
    std::unordered_map<std::uint64_t, Relation> relations_;
    std::vector<double> shown_nearness_;
    Flicker wrong_;
    Flicker coincident_;
    std::vector<std::uint32_t> stamps_;  // a set of pixels: those that hold `stamp_`
    std::uint32_t stamp_ = 0;
    std::vector<int> squares_;
};

}  // namespace mts

// A picture of a pair's flicker in its surroundings.
#pragma once

#include "scan/flicker_log.hpp"
#include "scan_gl/model_painter.hpp"

namespace mts {

constexpr glm::vec3 paper_colour{255, 255, 255};
constexpr glm::vec3 flicker_colour{225, 30, 30};

Pixel to_pixel(const glm::vec3& colour);

// From about 0.4 to 0.9, lit from over the viewer's shoulder.
float brightness_of(const Triangle& triangle, const ExactView& view);

// Two parts, and a view of them.
struct PairInView {
    std::uint32_t front = 0;
    std::uint32_t back = 0;
    OrbitCamera view;

    // The view may be of another pair, which stands for this one.
    static PairInView of(const PartPair& pair, const WorstView& worst) {
        const auto [low, high] = worst.flicker.parts;
        const bool low_in_front = pair.front == low || pair.back == high;
        return {low_in_front ? low : high, low_in_front ? high : low, worst.camera};
    }

    // As --replay takes it.
    std::string text() const;
    static std::optional<PairInView> parse(std::string_view text);
};

struct CloseUp {
    long pixels = 0;
    Image picture;
    MTS_FIELDS(pixels, picture)
};

// The front part is blue, the back one yellow, and the flicker red.
struct CloseUpTask {
    Model model;
    ModelDrawing drawing;
    std::vector<PairInView> pairs;
    MTS_FIELDS(model, drawing, pairs)

    std::vector<CloseUp> run(Gpu& gpu) const;
};

}  // namespace mts

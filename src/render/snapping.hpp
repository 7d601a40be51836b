// A rasteriser snaps vertices to a grid finer than the pixels. Most then take depth from the snapped
// triangle, which moves a tilted surface whatever the depth technique.
//
// The probe slides a sloping triangle sideways, by 31 fractions of a pixel. Depth then shows how far it
// really went. With 31 being odd, the fractions fall evenly between the lines of any grid, so the errors span
// one step of the grid, whether the driver rounds or truncates.
#pragma once

#include <array>
#include <glm/glm.hpp>
#include <optional>
#include <span>

#include "scene/scene_setup.hpp"

namespace mts {

struct SnappingProbe {
    static constexpr int slides = 31;
    static constexpr int target_side = 64;

    // A driver may choose its grid by the viewport's farthest corner, as Mesa's radeonsi does. So the probe
    // has the user's own viewport, and draws in its bottom left.
    explicit SnappingProbe(Size size);

    // Each slide is read at a pixel of its own.
    static Rect pixel(int slide) { return {10, 8 + slide, 1, 1}; }

    // In clip space.
    std::array<glm::vec4, 3> corners(int slide) const;

    // Empty if the depths follow no grid, or one that float32 positions are too coarse to show here.
    std::optional<int> bits_from(std::span<const float> depths) const;

    Size viewport;
};

}  // namespace mts

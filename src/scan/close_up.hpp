// A picture of a pair's flicker in its surroundings.
#pragma once

#include "scan/flicker.hpp"

namespace mts {

constexpr glm::vec3 paper_colour{255, 255, 255};
constexpr glm::vec3 flicker_colour{225, 30, 30};

Pixel to_pixel(const glm::vec3& colour);

// From about 0.4 to 0.9, lit from over the viewer's shoulder.
float brightness_of(const Triangle& triangle, const ExactView& view);

// Those with many others around them.
std::vector<FlickerPixel> patches_of(const std::vector<FlickerPixel>& pixels, const VisibilityBuffer& shown);

// A pixel in the square that holds the most. The list must not be empty.
const FlickerPixel& densest_of(const std::vector<FlickerPixel>& pixels);

// The front part is blue, the back one yellow, and the flicker red.
Image draw_close_up(const World& world, const ExactView& view, const VisibilityBuffer& shown,
                    std::uint32_t front, std::uint32_t back, const std::vector<FlickerPixel>& pixels);

}  // namespace mts

// Where in the world a view's flickering pixels are.
#pragma once

#include "scan/flicker.hpp"

namespace mts {

// Cubes around a model, each about as large as a pixel of the overview.
class CellGrid {
public:
    explicit CellGrid(const Box& bounds);

    std::uint32_t cell_of(const glm::dvec3& point) const;
    glm::dvec3 centre_of(std::uint32_t cell) const;

private:
    double side_;
    glm::dvec3 corner_;
};

std::vector<std::uint32_t> without_repeats(std::vector<std::uint32_t> cells);

// A pixel in the square that holds the most. The list must not be empty.
const FlickerPixel& densest_of(const std::vector<FlickerPixel>& pixels);

ViewFlicker place_flicker(const Flicker& flicker, const World& world, const ExactView& view,
                          const VisibilityBuffer& shown, bool with_cells);

}  // namespace mts

// What the views of a whole model have shown.
#pragma once

#include "scan/flicker.hpp"

namespace mts {

// Where in the world a view's flickering pixels are.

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

struct WorstView {
    PairFlicker flicker;  // with the cells and triangles of all the views
    OrbitCamera camera;
};

struct FlickerLog {
    std::vector<OrbitCamera> cameras;
    std::vector<ViewFlicker> views;  // by camera
    std::map<PartNumbers, WorstView> worst_views;

    void add(const std::vector<OrbitCamera>& more_cameras, std::vector<ViewFlicker> more_views);

    // It has no pixels if the pair never flickered.
    const WorstView& worst_view(const PartNumbers& parts) const;
    long pixels(const PartNumbers& parts) const { return worst_view(parts).flicker.pixels; }

    // Those that saw at least so many pixels of these pairs together.
    std::vector<OrbitCamera> cameras_that_saw(const std::set<PartNumbers>& pairs, long min_pixels) const;
};

}  // namespace mts

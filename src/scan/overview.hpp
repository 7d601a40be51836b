// A picture of a whole model from two sides, with what flickers in red.
#pragma once

#include "scan/model_painter.hpp"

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

struct RowLabel {
    int number;
    glm::dvec3 at;
};

struct OverviewTask {
    Model model;
    DrawOptions drawing;
    std::vector<std::uint32_t> cells;  // that flicker
    std::vector<RowLabel> labels;
    MTS_FIELDS(model, drawing, cells, labels)

    Image run(Gpu& gpu) const;
};

}  // namespace mts

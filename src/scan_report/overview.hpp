// A picture of a whole model from two sides, with what flickers in red.
#pragma once

#include "scan_gl/model_painter.hpp"

namespace mts {

struct RowLabel {
    int number;
    glm::dvec3 at;
};

struct OverviewTask {
    Model model;
    std::vector<std::uint32_t> left_out;  // triangles
    std::vector<std::uint32_t> cells;     // that flicker
    std::vector<RowLabel> labels;
    MTS_FIELDS(model, left_out, cells, labels)

    Image run(Gpu& gpu) const;
};

}  // namespace mts

// Views of a whole model, as tasks for a Runner.
#pragma once

#include "scan/model_painter.hpp"

namespace mts {

// All but the viewpoint.
struct ModelDrawing {
    Model model;
    Setup setup;
    Requirement range;
    DrawOptions drawing;
    MTS_FIELDS(model, setup, range, drawing)

    // Within which flicker counts.
    DepthSpan depths() const;
};

// A pair's flicker in one view.
struct PairFlicker {
    PartNumbers parts{};
    long pixels = 0;
    glm::dvec3 at{0};                  // where it is densest
    std::vector<std::uint32_t> cells;  // of the overview's grid, if they were asked for
    MTS_FIELDS(parts, pixels, at, cells)
};

struct LookTask {
    ModelDrawing viewing;
    std::vector<OrbitCamera> views;
    bool with_cells = false;
    MTS_FIELDS(viewing, views, with_cells)

    // For each view. They are empty if the device lacks something.
    std::vector<std::optional<std::vector<PairFlicker>>> run(Gpu& gpu) const;
};

// Two parts, and a view of them.
struct PairInView {
    std::uint32_t front = 0;
    std::uint32_t back = 0;
    OrbitCamera view;

    // As --replay takes it.
    std::string text() const;
    static std::optional<PairInView> parse(std::string_view text);
};

struct CloseUp {
    long pixels = 0;
    Image picture;
    MTS_FIELDS(pixels, picture)
};

struct CloseUpTask {
    ModelDrawing viewing;
    std::vector<PairInView> pairs;
    MTS_FIELDS(viewing, pairs)

    std::vector<CloseUp> run(Gpu& gpu) const;
};

}  // namespace mts

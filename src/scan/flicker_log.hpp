// What the views of a whole model have shown.
#pragma once

#include "scan/flicker.hpp"

namespace mts {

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

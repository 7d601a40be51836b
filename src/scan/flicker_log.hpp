// What views of a whole model have shown, and which pairs fail by that.
#pragma once

#include <set>

#include "runner/runner.hpp"
#include "scan/view_tasks.hpp"

namespace mts {

// A pair's worst view.
struct WorstView {
    PartNumbers parts{};
    long pixels = 0;
    OrbitCamera view;
    glm::dvec3 at{0};
    std::vector<std::uint32_t> cells;  // from all views
};

// By pair: 0 if it reaches the limit alone, or else the pixels of all the small pairs in a view of it.
using Failures = std::map<PartNumbers, long>;

// Small pairs fail together if they add up to this many times the limit for one.
constexpr long together_factor = 2;

// The limit for one, unless the user sets it.
long default_min_pixels(Size viewport);

class FlickerLog {
public:
    FlickerLog(const Runner& runner, ModelDrawing viewing, bool with_cells)
        : runner_(runner), viewing_(std::move(viewing)), with_cells_(with_cells) {}

    // False if the device lacks something.
    bool look(const std::vector<OrbitCamera>& views, const OnProgress& progress = {});

    const ModelDrawing& viewing() const { return viewing_; }
    const std::vector<OrbitCamera>& views() const { return views_; }
    const WorstView& seen(const PartNumbers& parts) const;
    // Those in which any of these flickered.
    std::vector<OrbitCamera> views_of(const std::set<PartNumbers>& pairs) const;
    std::set<PartNumbers> pairs_with(long min_pixels) const;
    Failures failures(const std::set<PartNumbers>& unsafe, long min_pixels) const;

    std::vector<CloseUp> close_ups(const std::vector<PairInView>& pairs) const;

private:
    const Runner& runner_;
    ModelDrawing viewing_;
    bool with_cells_;
    std::vector<OrbitCamera> views_;
    std::vector<std::vector<PairFlicker>> by_view_;
    std::map<PartNumbers, WorstView> seen_;
};

}  // namespace mts

// The least change of one setting that meets the requirements. A few frames steer each search, and the full
// check confirms what it returns.
#pragma once

#include <functional>

#include "advice/check.hpp"
#include "advice/fixes.hpp"
#include "measure/renderer.hpp"

namespace mts {

// The least at which the `seam` scene shows no crack on llvmpipe.
constexpr double overlap_without_cracks = 0.01;

class Tuner {
public:
    // `check` is hardest_check() of the set-up as it is, or of one like it that also fails.
    Tuner(Renderer& renderer, const Setup& setup, const Requirements& requirements, const Check& check);

    // Down to a millionth of the present near plane; when that is not above zero, a million times as far
    // back.
    std::optional<double> least_near() const;
    // For the hardest requirement's gap.
    std::optional<double> farthest_distance() const;
    // On surfaces: from the gap or a 4096th of the present size, up to a thousand times it.
    std::optional<double> largest_triangle() const;
    // For an orthographic camera: the longest clip range around the required distances that does.
    std::optional<Setup> with_tighter_range() const;

private:
    // Empty if `value` passes. Otherwise a value that is known to fail: that one, or one nearer to the good
    // end.
    using Test = std::function<std::optional<double>(double value, Effort effort)>;

    // Tries the set-ups that `change` makes of a value.
    Test test_of(const std::function<void(Setup&, double)>& change) const;
    std::optional<Failure> failure(const Setup& setup, Requirements requirements, Effort effort) const;
    std::optional<double> edge_of_passing(double good, double bad, bool good_is_confirmed,
                                          const Test& fails) const;
    bool has_linear_axis() const { return geometry_->has_linear_axis(); }

    Renderer& renderer_;
    const Setup& setup_;
    const Requirements& requirements_;
    const Check& check_;
    std::unique_ptr<Geometry> geometry_;
    double sample_shortfall_ = 1;  // the gap that all the views need, over what a quick look's do
};

// Each of these is empty unless the full check passes.
std::optional<MeasuredSetup> confirmed(Renderer& renderer, const Setup& setup,
                                       const Requirements& requirements);
std::optional<MeasuredSetup> with_smaller_plane_ratio(Renderer& renderer, Setup setup,
                                                      const Requirements& requirements);
std::optional<MeasuredSetup> with_fewest_layers(Renderer& renderer, Setup setup,
                                                const Requirements& requirements);
std::optional<MeasuredSetup> with_best_k(Renderer& renderer, Setup setup, const Requirements& requirements);

// Raises each requirement's nearest distance past its fights, up to half of its distance.
std::optional<MeasuredSetup> from_nearest_that_holds(Renderer& renderer, const Setup& setup,
                                                     Requirements requirements);

// Polygon offsets: the weakest that holds, and what it costs.

// What an engine allows.
struct OffsetRange {
    double factor = -1;  // 0 if it has none
    double most_units = HUGE_VAL;
    MTS_FIELDS(factor, most_units)
};

std::optional<MeasuredSetup> with_polygon_offset(Renderer& renderer, Setup setup,
                                                 const Requirements& requirements, const OffsetRange& range);

Setup pushed_away(Setup setup);

// A decal that is pulled forward shows through what is in front of it. That is the same as pushing the front
// surface away, so this is the widest gap that fights under pushed_away(), at the farthest distance.
struct ShowThroughTask {
    Setup pushed;
    Requirements requirements;
    MTS_FIELDS(pushed, requirements)

    std::optional<double> run(Renderer& renderer) const;
};

}  // namespace mts

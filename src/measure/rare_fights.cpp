#include "measure/rare_fights.hpp"

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include <algorithm>

#include "scene/planes.hpp"

namespace mts {
namespace {

// Where scripts/validate-safe began to find fights above the margin.
constexpr double steep_tilt = 45;
constexpr double warping_share = 0.02;

// A steep triangle's depth goes with one over its height on the screen. Once rounding is a fair share of
// that height, the widest fights are far out in a long tail.
bool rounding_turns_cells_edge_on(const Setup& setup, const Planes& planes, float distance) {
    const double cell = glm::length(planes.white(distance, 0).placement[1]) /
                        std::max(setup.subdivisions, setup.black_subdivisions());
    const double height = cell * std::cos(glm::radians(setup.tilt));
    return std::abs(setup.tilt) > steep_tilt && origin_sets_vertex_limit(setup, distance) &&
           vertex_limit(setup, distance) > warping_share * height;
}

// Depth from the vertex shader changes its slope at every edge. Now and then the two planes' edges snap
// to either side of a sample, which then sees that change over one step of the usual 256 to a pixel.
double crease_depth(const Setup& setup, const Planes& planes, float distance) {
    if (pass_technique(setup).stage != Stage::vertex || setup.ortho > 0) return 0;
    const Camera& camera = planes.camera();
    const DepthSpan span = depth_span(planes.white(distance, 0));
    const double slope =
        std::tan(glm::radians(std::abs(setup.tilt))) * 2 * camera.half_height / camera.viewport.height;
    return slope / 256 * (span.farthest - span.nearest) / setup.subdivisions;
}

// Well below a true limit nearly every pose fights. If few do, the worst fight was luck, and says little
// of how wide the next may be.
bool is_sporadic(const FloatView& worst, Judge& judge) {
    std::vector<FloatView> trials(16);
    for (std::size_t i = 0; i < trials.size(); ++i)
        trials[i] = float_view(worst.white, worst.gap() / 4, static_cast<int>(i) * 37);
    const std::vector<Verdict> verdicts = judge.judge(views_of(trials));
    return std::count(verdicts.begin(), verdicts.end(), Verdict::fight) < 4;
}

}  // namespace

std::optional<std::string> why_fights_are_unbounded(const Setup& setup, Judge& judge,
                                                    const SafeClaim& claim) {
    const Planes planes(setup, setup);
    if (rounding_turns_cells_edge_on(setup, planes, claim.nearest)) {
        return "so far from the origin, rounding turns the tilted triangles towards edge-on, and fights have "
               "no bound; render camera-relative";
    }
    if (crease_depth(setup, planes, claim.farthest) > claim.gap) {
        return "depth from the vertex shader is creased at the edges of steep triangles, and single pixels "
               "there fight too rarely to bound; subdivide more";
    }
    if (claim.worst && setup.has_polygon_offset() && is_sporadic(*claim.worst, judge)) {
        return "the polygon offset is only just enough, so fights are too rare to bound by measurement; use "
               "more units";
    }
    return std::nullopt;
}

}  // namespace mts

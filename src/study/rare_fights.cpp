#include "study/rare_fights.hpp"

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include <algorithm>

namespace mts {
namespace {

// A steep triangle's depth goes with one over its height on the screen. Once rounding is a fair share of
// that height, the widest fights are far out in a long tail.
bool rounding_turns_cells_edge_on(const Setup& setup, const Planes& planes, float distance) {
    const double cell = glm::length(planes.white(distance, 0).placement[1]) /
                        std::max(setup.subdivisions, setup.black_subdivisions());
    const double height = cell * std::cos(glm::radians(setup.tilt));
    return std::abs(setup.tilt) > 45 && origin_sets_vertex_limit(setup, distance) &&
           vertex_limit(setup, distance) > 0.02 * height;
}

// Depth from the vertex shader changes its slope at every edge. Now and then the two planes' edges snap
// to either side of a sample, which then sees that change over one step of the usual 256 to a pixel.
double crease_depth(const Setup& setup, const PlaneRig& rig, float distance) {
    if (rig.mapping().technique.stage != Stage::vertex || setup.ortho > 0) return 0;
    const Camera& camera = rig.planes().camera();
    const DepthSpan span = depth_span(rig.planes().white(distance, 0).placement);
    const double slope =
        std::tan(glm::radians(std::abs(setup.tilt))) * 2 * camera.half_height / camera.viewport.height;
    return slope / 256 * (span.farthest - span.nearest) / setup.subdivisions;
}

// Well below a true limit nearly every pose fights. If few do, the worst fight was luck, and says little
// of how wide the next may be.
bool is_sporadic(const Trial& worst, Judge& judge) {
    std::vector<Trial> trials(16);
    for (std::size_t i = 0; i < trials.size(); ++i)
        trials[i] = trial_for(worst.white, worst.gap() / 4, static_cast<int>(i) * 37);
    const std::vector<Verdict> verdicts = judge.judge(trials);
    return std::count(verdicts.begin(), verdicts.end(), Verdict::fight) < 4;
}

}  // namespace

std::optional<std::string> why_fights_are_unbounded(const Setup& setup, const PlaneRig& rig, Judge& judge,
                                                    const SafeClaim& claim) {
    if (rounding_turns_cells_edge_on(setup, rig.planes(), claim.nearest)) {
        return "so far from the origin, rounding turns the tilted triangles towards edge-on, and fights have "
               "no bound; render camera-relative";
    }
    if (crease_depth(setup, rig, claim.farthest) > claim.gap) {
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

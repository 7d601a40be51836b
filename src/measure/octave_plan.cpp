#include "measure/safe_gap.hpp"

#include <algorithm>

#include "scene/planes.hpp"

namespace mts {
namespace {

// Frames without a notably worse fight, each raised until scripts/validate-safe found no fight on llvmpipe.
constexpr int blind_effort = 500;
constexpr int usual_effort = 260;
constexpr int fragment_effort = 100;
constexpr int vertex_bound_effort = 300;

constexpr float even_stretches = 4;

// The flattest one and a half percent of a long run of poses.
constexpr int poses_surveyed = 4000;
constexpr std::ptrdiff_t flattest_count = 61;

struct WeighedQuery {
    FightQuery query;
    double weight;  // how coarse theory expects it to be
};

// An offset's factor is multiplied by the slope, so it helps least where the planes face the camera.
std::vector<int> flattest_poses(Setup setup) {
    setup.poses = poses_surveyed;
    const std::vector<int> poses = Planes(setup, setup).ordered_poses();
    return {poses.end() - flattest_count, poses.end()};
}

// Where the stored depth crosses a power of two, and its float32 steps double.
std::optional<double> depth_exponent_change(const DepthMapping& mapping, double low, double high) {
    const auto exponent = [&](double w) { return std::ilogb(std::max(*mapping.stored_depth(w), 1e-300)); };
    if (mapping.technique.depth == nullptr || exponent(low) == exponent(high)) return std::nullopt;
    for (int i = 0; i < 40; ++i) {
        const double middle = (low + high) / 2;
        (exponent(middle) == exponent(high) ? high : low) = middle;
    }
    return high;
}

WeighedQuery plan_octave(const Setup& setup, const DepthMapping& mapping, float nearest, float farthest,
                         float last) {
    WeighedQuery octave{{nearest, farthest, last, {}, 0}, 0};
    std::vector<double> marks{std::ldexp(1.0, std::ilogb(farthest))};
    if (const auto change = depth_exponent_change(mapping, nearest, farthest)) marks.push_back(*change);
    for (std::size_t i = 1; i < mapping.passes.size(); ++i) {
        marks.insert(marks.end(), {mapping.passes[i - 1].range.z_far, mapping.passes[i].range.z_near});
    }
    // An origin offset rounds alike everywhere, and so warps the smallest planes most.
    if (origin_sets_vertex_limit(setup, nearest)) marks.push_back(nearest);
    std::erase_if(marks, [&](double mark) {
        return mark < nearest - std::abs(nearest) * 0.01 || mark > farthest + std::abs(farthest) * 0.01;
    });
    octave.query.landmarks = marks;
    marks.insert(marks.end(), {nearest, farthest});
    for (const double mark : marks) {
        octave.weight =
            std::max({octave.weight, mapping.step_at(mark * 0.999).value_or(0), vertex_limit(setup, mark)});
    }
    octave.query.coarsest_step = mapping.step_at(farthest).value_or(0);
    return octave;
}

}  // namespace

int full_effort(const Setup& setup, const DepthMapping& mapping, float nearest) {
    // PoseRounding does not foresee an offset, or how vertices that do not line up snap to the pixel grid.
    if (setup.has_polygon_offset() || !setup.vertices_line_up()) return blind_effort;
    if (mapping.technique.stage != Stage::fragment) return usual_effort;
    // The fragment shader rounds anew at every pixel, so one frame is already thousands of tries, unless the
    // vertices' own rounding is the greater or few pixels are at the worst depth.
    return !origin_sets_vertex_limit(setup, nearest) && setup.tilt == 0 && setup.kernel >= 100
               ? fragment_effort
               : vertex_bound_effort;
}

std::vector<FightQuery> plan_octaves(const Setup& setup, const DepthMapping& mapping, float from, float to,
                                     float last, int effort) {
    std::vector<WeighedQuery> octaves;
    for (float top = to; octaves.empty() || (top > from * 1.0001 && top > from);) {
        // There are no octaves down to a near plane of zero or less.
        const float bottom =
            std::max(from, setup.z_near > 0 ? top / 2 : previous_float(top - (to - from) / even_stretches));
        octaves.push_back(plan_octave(setup, mapping, bottom, top, last));
        top = bottom;
    }
    double coarsest = 0;
    for (const WeighedQuery& octave : octaves) coarsest = std::max(coarsest, octave.weight);
    const auto share = [&](const WeighedQuery& octave) { return std::pow(octave.weight / coarsest, 3); };
    double shares = 0;
    for (std::size_t i = 1; i < octaves.size(); ++i) shares += share(octaves[i]);

    const std::vector<int> suspects = setup.has_polygon_offset() ? flattest_poses(setup) : std::vector<int>{};
    std::vector<FightQuery> queries;
    for (const WeighedQuery& octave : octaves) {
        FightQuery& query = queries.emplace_back(octave.query);
        query.suspect_poses = suspects;
        // A crack at a boundary lets black through at any gap, however fine the depth is there.
        const bool seam = &mapping.pass_at(query.nearest - std::abs(query.nearest) * 0.01) !=
                          &mapping.pass_at(query.farthest + std::abs(query.farthest) * 0.01);
        const int least = seam ? std::max(effort / 4, 16) : effort / 40;
        query.effort =
            queries.size() == 1
                ? effort
                : std::max(least, static_cast<int>(effort * share(octave) / std::max(shares, 1.0)));
    }
    return queries;
}

}  // namespace mts

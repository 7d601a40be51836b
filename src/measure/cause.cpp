#include "measure/cause.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/floats.hpp"
#include "core/numbers.hpp"
#include "render/formula.hpp"
#include "render/storage.hpp"
#include "scene/planes.hpp"

namespace mts {
namespace {

// Beside the one that fought. Few, since controls run at every point and only name a cause.
constexpr std::size_t control_poses = 7;
// A position is rounded at each of three matrices and at the divide, in both planes.
constexpr double vertex_roundings = 8;

// A control measurement: with one factor changed, is half the gap clean in the most slanted poses?
class Controls {
public:
    Controls(Gpu& gpu, const View& fight, Method method) : gpu_(gpu), fight_(fight), method_(method) {}

    long frames() const { return frames_; }

    bool cure(const Setup& changed, double gap) {
        try {
            TestScene scene(gpu_, changed);
            std::vector<int> poses = scene.geometry().ordered_poses();
            poses.resize(std::min<std::size_t>(poses.size(), control_poses));
            poses.insert(poses.begin(), fight_.pose);
            const bool cured = std::all_of(poses.begin(), poses.end(), [&](int pose) {
                return scene.judge(method_).judge_one(trial_for(fight_.distance, gap / 2, pose)) ==
                       Verdict::clean;
            });
            frames_ += scene.frames().frames_drawn();
            return cured;
        } catch (const Unsupported&) {
            return false;
        }
    }

private:
    Gpu& gpu_;
    View fight_;
    Method method_;
    long frames_ = 0;
};

template <class Member, class Value>
Setup with(Setup setup, Member member, Value value) {
    setup.*member = value;
    return setup;
}

// The prediction is for the buffer that is really there, which need not be the one asked for.
Setup as_stored(Gpu& gpu, const Setup& setup) {
    const Storage storage = measured_storage(gpu, find_format(setup.format));
    for (const Format& format : formats()) {
        if (format.storage() == storage) return with(setup, &Setup::format, format.name);
    }
    return setup;
}

}  // namespace

Cause find_cause(Gpu& gpu, const Setup& setup, const View& fight, Method method) {
    const double distance = fight.distance;
    // An unresolved point fights right up to the far plane, which says nothing of the steps at the point
    // itself.
    const double gap = std::max(std::min(fight.gap, distance), float_step(distance));
    const Setup stored = as_stored(gpu, setup);
    const DepthMapping mapping = map_depth(stored);
    const double step =
        (mapping.technique.depth != nullptr ? mapping.step_at(distance) : formula_step(gpu, stored, distance))
            .value_or(0);
    const double vertex = vertex_limit(setup, distance);

    Controls controls(gpu, fight, method);
    const auto cause = [&](Limit limit, const std::string& explanation) {
        return Cause{limit, explanation, controls.frames()};
    };
    if (setup.precision == Precision::mediump &&
        controls.cure(with(setup, &Setup::precision, Precision::highp), gap)) {
        return cause(Limit::arithmetic,
                     "shader precision: with highp in place of mediump, half the gap is clean");
    }
    if (origin_sets_vertex_limit(setup, distance) &&
        controls.cure(with(setup, &Setup::transform, Transform::camera_relative), gap)) {
        return cause(Limit::vertex,
                     fmt::format("the origin offset: float32 positions there are {} apart, and "
                                 "camera-relative rendering makes half the gap clean",
                                 brief(vertex)));
    }
    if (step > 2 * vertex && gap <= 2 * step)
        return cause(Limit::format, fmt::format("one step of the depth buffer is {} there", brief(step)));
    if (step <= 2 * vertex && gap <= vertex_roundings * vertex)
        return cause(Limit::vertex, fmt::format("float32 positions there are {} apart", brief(vertex)));
    if (!mapping.format.floating && controls.cure(with(setup, &Setup::format, "d32f"), gap)) {
        return cause(Limit::format, "the depth buffer: on d32f, half the gap is clean");
    }
    return cause(Limit::arithmetic,
                 fmt::format("rounding in the matrices, shaders and rasteriser: the buffer's "
                             "step there is only {}, and the vertices' {}",
                             brief(step), brief(vertex)));
}

std::string why_white_is_missing(const TestScene& scene, const View& view) {
    const DepthSpan span = depth_span(scene.frame(view).white());
    const std::vector<Pass>& passes = scene.mapping().passes;
    for (std::size_t i = 0; i + 1 < passes.size(); ++i) {
        const double boundary = passes[i].range.z_far;
        if (span.nearest < boundary * 1.1 && span.farthest > boundary * 0.9) {
            return fmt::format("the white plane cracks at the layer boundary at {}; try a larger --overlap",
                               brief(boundary));
        }
    }
    return fmt::format(
        "the white plane is not drawn whole at {}, although it is inside the clip range: rounding or "
        "overflow moves it out of view, or it loses to the cleared depth",
        brief(view.distance));
}

}  // namespace mts

#include "measure/cause.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <glm/trigonometric.hpp>

#include "core/error.hpp"
#include "core/floats.hpp"
#include "core/numbers.hpp"
#include "measure/safe_gap.hpp"
#include "scene/planes.hpp"
#include "scene/surfaces.hpp"

namespace mts {
namespace {

// Beside the one that fought. Few, since controls run at every point and only name a cause.
constexpr std::size_t control_poses = 7;
// A position is rounded at each of three matrices and at the divide, in both planes.
constexpr double vertex_roundings = 8;

// The controls for snapping and triangle size shrink the pixels, or the triangles, by this much.
constexpr double shrinking = 16;

// A control measurement changes one factor, and asks whether half the gap then does.
class Controls {
public:
    Controls(Renderer& renderer, const Setup& setup, const View& fight, Method method)
        : renderer_(renderer), setup_(setup), fight_(fight), method_(method) {}

    long long frames() const { return frames_; }

    bool cure(const Setup& changed, double gap) {
        try {
            return make_geometry(changed)->is_sampled() ? cures_surfaces(changed)
                                                        : cures_planes(changed, gap);
        } catch (const Unsupported&) {
            return false;
        }
    }

private:
    bool cures_planes(const Setup& changed, double gap) {
        TestScene scene(renderer_, changed);
        std::vector<int> poses = scene.geometry().ordered_poses();
        poses.resize(std::min<std::size_t>(poses.size(), control_poses));
        poses.insert(poses.begin(), fight_.pose);
        const bool cured = std::all_of(poses.begin(), poses.end(), [&](int pose) {
            return scene.judge(method_).judge_one(trial_for(fight_.distance, gap / 2, pose)) ==
                   Verdict::clean;
        });
        frames_ += scene.frames_drawn();
        return cured;
    }

    // Against the same few views without the change: the worst of many would look cured by the sample alone.
    bool cures_surfaces(const Setup& changed) {
        if (!unchanged_) unchanged_ = sample(setup_);
        const double gap = sample(changed);
        const bool halves_the_gap = *unchanged_ > 0 && gap <= *unchanged_ * 0.51;
        return std::isfinite(gap) && halves_the_gap;
    }

    double sample(const Setup& setup) {
        TestScene scene(renderer_, setup);
        const auto gap = sampled_safe_gap(scene, fight_.distance);
        frames_ += scene.frames_drawn();
        return gap.value_or(HUGE_VAL);
    }

    Renderer& renderer_;
    const Setup& setup_;
    View fight_;
    Method method_;
    std::optional<double> unchanged_;
    long long frames_ = 0;
};

// The same pixels see less, as if there were more of them.
Setup with_smaller_pixels(Setup setup) {
    setup.fov = 2 * glm::degrees(std::atan(std::tan(glm::radians(setup.fov) / 2) / shrinking));
    setup.ortho /= shrinking;
    return setup;
}

template <class Member, class Value>
Setup with(Setup setup, Member member, Value value) {
    setup.*member = value;
    return setup;
}

// The prediction is for the buffer that is really there, which need not be the one asked for.
Setup as_stored(Renderer& renderer, const Setup& setup) {
    const Storage storage = renderer.storage(find_format(setup.format));
    for (const Format& format : formats()) {
        if (format.storage() == storage) return with(setup, &Setup::format, format.name);
    }
    return setup;
}

}  // namespace

Cause find_cause(Renderer& renderer, const Setup& setup, const View& fight, Method method) {
    const double distance = fight.distance;
    // An unresolved point fights right up to the far plane, which says nothing of the steps at the point
    // itself.
    const auto geometry = make_geometry(setup);
    const double gap = std::max(geometry->has_linear_axis() ? fight.gap : std::min(fight.gap, distance),
                                float_step(distance));
    const Setup stored = as_stored(renderer, setup);
    const DepthMapping mapping = map_depth(stored);
    const double step = (mapping.technique.depth != nullptr ? mapping.step_at(distance)
                                                            : renderer.formula_step(stored, distance))
                            .value_or(0);
    const double vertex = vertex_limit(setup, distance);

    Controls controls(renderer, setup, fight, method);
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
    // Under an orthographic camera, the rounding of a few sums is already a few steps of the whole range.
    const DepthRange& range = mapping.pass_at(distance).range;
    const bool range_explains =
        setup.ortho > 0 && gap <= vertex_roundings * std::max(step, float_step(range.z_far - range.z_near));
    if (const auto size = geometry->triangle_size(distance); size && !range_explains) {
        const double edge = *size;
        const double smaller = std::min(edge, longest_edge({}, distance)) / shrinking;
        const auto bits = renderer.snapping_bits(setup.view_size());
        const bool snapping = bits && controls.cure(with_smaller_pixels(setup), gap);
        // Large triangles make snapping worse too. They get the blame if they are beyond the usual.
        if ((!snapping || edge > 2 * longest_edge({}, distance)) &&
            controls.cure(with(setup, &Setup::triangle_size, smaller), gap)) {
            return cause(Limit::triangle_size,
                         fmt::format("with triangles of {} in place of {}, half the gap does", brief(smaller),
                                     brief(edge)));
        }
        if (snapping) {
            return cause(
                Limit::snapping,
                fmt::format("vertices snap to 1/{} of a pixel; with smaller pixels, half the gap does",
                            1 << *bits));
        }
    }
    const std::string length = setup.ortho == 0
                                   ? ""
                                   : fmt::format("depth is linear, and the clip range is {} long; ",
                                                 brief(range.z_far - range.z_near));
    if (step > 2 * vertex && gap <= 2 * step)
        return cause(Limit::format,
                     fmt::format("{}one step of the depth buffer is {} there", length, brief(step)));
    if (step <= 2 * vertex && gap <= vertex_roundings * vertex)
        return cause(Limit::vertex, fmt::format("float32 positions there are {} apart", brief(vertex)));
    if (!mapping.format.floating && controls.cure(with(setup, &Setup::format, "d32f"), gap)) {
        return cause(Limit::format, length + "the depth buffer: on d32f, half the gap is clean");
    }
    return cause(Limit::arithmetic,
                 length + fmt::format("rounding in the matrices, shaders and rasteriser: the buffer's "
                                      "step there is only {}, and the vertices' {}",
                                      brief(step), brief(vertex)));
}

std::string why_white_is_missing(const TestScene& scene, const View& view) {
    const DepthSpan span = scene.geometry().white_span(view);
    const std::vector<Pass>& passes = scene.mapping().passes;
    for (std::size_t i = 0; i + 1 < passes.size(); ++i) {
        const double boundary = passes[i].range.z_far;
        if (span.nearest < boundary * 1.1 && span.farthest > boundary * 0.9) {
            return fmt::format("the white plane cracks at the layer boundary at {}; try a larger --overlap",
                               brief(boundary));
        }
    }
    if (scene.geometry().triangle_size(view.distance) && scene.mapping().technique.stage == Stage::vertex)
        return "depth from the vertex shader loses triangles that reach behind the camera; try a smaller "
               "--triangle-size";
    return fmt::format(
        "the white plane is not drawn whole at {}, although it is inside the clip range: rounding or "
        "overflow moves it out of view, or it loses to the cleared depth",
        brief(view.distance));
}

}  // namespace mts

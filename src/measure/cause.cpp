#include "measure/cause.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <glm/trigonometric.hpp>

#include "core/error.hpp"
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

// The same pixels see less, as if there were more of them.
Setup with_smaller_pixels(Setup setup) {
    setup.fov = 2 * glm::degrees(std::atan(std::tan(glm::radians(setup.fov) / 2) / shrinking));
    setup.ortho /= shrinking;
    return setup;
}

}  // namespace

// An unresolved point fights right up to the far plane, which says nothing of the steps at the point itself.
double Controls::gap() const {
    const bool linear = make_geometry(setup_)->has_linear_axis();
    return std::max(linear ? fight_.gap : std::min(fight_.gap, fight_.distance), float_step(fight_.distance));
}

bool Controls::cure(const Setup& changed) {
    try {
        TestScene scene(renderer_, changed);
        const bool cured = scene.geometry().is_sampled() ? cures_sample(scene) : cures_poses(scene);
        frames_ += scene.frames_drawn();
        return cured;
    } catch (const Unsupported&) {
        return false;
    }
}

bool Controls::cures_poses(TestScene& scene) const {
    std::vector<int> poses = scene.geometry().ordered_poses();
    poses.resize(std::min(poses.size(), control_poses));
    poses.insert(poses.begin(), fight_.pose);
    const double half = gap() / 2;
    return std::ranges::all_of(poses, [&](int pose) {
        return scene.judge(method_).judge_one(float_view(fight_.distance, half, pose)) == Verdict::clean;
    });
}

// Against the same few views without the change: the worst of many would look cured by the sample alone.
bool Controls::cures_sample(TestScene& scene) {
    if (!unchanged_) {
        TestScene original(renderer_, setup_);
        unchanged_ = sampled_safe_gap(original, fight_.distance, method_).value_or(HUGE_VAL);
        frames_ += original.frames_drawn();
    }
    const auto gap = sampled_safe_gap(scene, fight_.distance, method_);
    return gap && *unchanged_ > 0 && *gap <= *unchanged_ * 0.51;
}

Setup as_stored(Renderer& renderer, const Setup& setup) {
    const Storage storage = renderer.storage(find_format(setup.format));
    for (const Format& format : formats()) {
        if (format.storage() == storage) return with(setup, &Setup::format, format.name);
    }
    return setup;
}

Cause find_cause(Controls& controls) {
    Renderer& renderer = controls.renderer();
    const Setup& setup = controls.setup();
    const double distance = controls.fight().distance;
    const auto geometry = make_geometry(setup);
    const double gap = controls.gap();
    const Setup stored = as_stored(renderer, setup);
    const DepthMapping mapping = map_depth(stored);
    const double step = (mapping.technique.depth != nullptr ? mapping.step_at(distance)
                                                            : formula_step(renderer, stored, distance))
                            .value_or(0);
    const double vertex = vertex_limit(setup, distance);

    if (setup.precision == Precision::mediump &&
        controls.cure(with(setup, &Setup::precision, Precision::highp))) {
        return {Limit::arithmetic, "shader precision: with highp in place of mediump, half the gap is clean",
                Cause::Mistake::mediump};
    }
    if (origin_sets_vertex_limit(setup, distance) &&
        controls.cure(with(setup, &Setup::transform, Transform::camera_relative))) {
        return {Limit::vertex,
                fmt::format("the origin offset: float32 positions there are {} apart, and "
                            "camera-relative rendering makes half the gap clean",
                            brief(vertex)),
                Cause::Mistake::far_from_origin};
    }
    // Under an orthographic camera, the rounding of a few sums is already a few steps of the whole range.
    const DepthRange& range = mapping.pass_at(distance).range;
    const bool range_explains =
        setup.ortho > 0 && gap <= vertex_roundings * std::max(step, float_step(range.z_far - range.z_near));
    if (const auto size = geometry->triangle_size(distance); size && !range_explains) {
        const double edge = *size;
        const double smaller = std::min(edge, longest_edge({}, distance)) / shrinking;
        const auto bits = renderer.bits_in_depth(setup);
        // A grid that was only added can be taken away again.
        const bool is_all_added = bits && !renderer.snapping_bits(setup.view_size());
        const bool snapping = bits && controls.cure(is_all_added ? with(setup, &Setup::grid, SubpixelGrid{})
                                                                 : with_smaller_pixels(setup));
        // Large triangles make snapping worse too. They get the blame if they are beyond the usual.
        if ((!snapping || edge > 2 * longest_edge({}, distance)) &&
            controls.cure(with(setup, &Setup::triangle_size, smaller))) {
            return {Limit::triangle_size,
                    fmt::format("with triangles of {} in place of {}, half the gap does", brief(smaller),
                                brief(edge))};
        }
        if (snapping) {
            return {Limit::snapping,
                    fmt::format("vertices snap to 1/{} of a pixel; {}, half the gap does", 1 << *bits,
                                is_all_added ? "without that grid" : "with smaller pixels")};
        }
    }
    const std::string length = setup.ortho == 0
                                   ? ""
                                   : fmt::format("depth is linear, and the clip range is {} long; ",
                                                 brief(range.z_far - range.z_near));
    if (step > 2 * vertex && gap <= 2 * step)
        return {Limit::format,
                fmt::format("{}one step of the depth buffer is {} there", length, brief(step))};
    if (step <= 2 * vertex && gap <= vertex_roundings * vertex)
        return {Limit::vertex, fmt::format("float32 positions there are {} apart", brief(vertex))};
    if (!mapping.format.floating && controls.cure(with(setup, &Setup::format, "d32f"))) {
        return {Limit::format, length + "the depth buffer: on d32f, half the gap is clean"};
    }
    return {Limit::arithmetic,
            length + fmt::format("rounding in the matrices, shaders and rasteriser: the buffer's "
                                 "step there is only {}, and the vertices' {}",
                                 brief(step), brief(vertex))};
}

std::string why_white_is_missing(const TestScene& scene, const View& view) {
    if (const auto end = where_formula_ends(scene.renderer(), scene.setup(), view.distance)) return *end;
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

std::optional<double> formula_step(Renderer& renderer, const Setup& setup, double distance) {
    const DepthMapping mapping = map_depth(setup);
    const double nearer = setup.z_near > 0 ? distance * 0.95 : std::lerp(distance, setup.z_near, 0.05);
    const std::vector<double> depths =
        renderer.formula_depths(setup, mapping.pass_at(distance).range, {nearer, distance});
    const double slope = std::abs(depths[1] - depths[0]) / (distance - nearer);
    if (!(slope > 0)) return std::nullopt;
    return format_step(mapping.format, depths[1], mapping.technique.reversed) / slope;
}

std::optional<std::string> where_formula_ends(Renderer& renderer, const Setup& setup, double distance) {
    const DepthMapping mapping = map_depth(setup);
    if (mapping.technique.depth != nullptr || !renderer.allows_experiments()) return std::nullopt;
    const DepthRange& range = mapping.pass_at(distance).range;
    const auto depth_at = [&](double w) { return renderer.formula_depths(setup, range, {w}).front(); };
    const double depth = depth_at(distance);
    if (depth > 0 && depth < 1) return std::nullopt;

    const bool too_high = depth >= 1;
    const bool too_far = too_high != mapping.technique.reversed;
    double outside = distance;
    double inside = too_far ? range.z_near : range.z_far;
    // Enough to halve float32's whole range down to four digits.
    for (int step = 0; step < 256 && std::abs(outside - inside) > 1e-5 * std::abs(outside); ++step) {
        const double middle = (outside + inside) / 2;
        const double found = depth_at(middle);
        ((too_high ? found >= 1 : found <= 0) ? outside : inside) = middle;
    }
    return fmt::format("the formula reaches {} at {}, and gives no depth between 0 and 1 {} that",
                       too_high ? 1 : 0, brief(outside), too_far ? "beyond" : "nearer than");
}

}  // namespace mts

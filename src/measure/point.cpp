#include "measure/point.hpp"

#include <fmt/format.h>

#include "core/numbers.hpp"
#include "measure/cause.hpp"
#include "measure/fitting_range.hpp"
#include "measure/safe_gap.hpp"
#include "render/storage.hpp"
#include "scene/planes.hpp"
#include "search/bracket.hpp"

namespace mts {
namespace {

void add_reason(Point& point, const std::string& reason) {
    if (point.reason.find(reason) == std::string::npos)
        point.reason += (point.reason.empty() ? "" : "; ") + reason;
}

void set_status(Point& point, Status status, const std::string& reason) {
    point.status = status;
    add_reason(point, reason);
}

void note_disagreement(Point& point) {
    point.queries_overruled = true;
    add_reason(point, disagreement);
}

ConfirmedBracket find_bracket(TestScene& scene, const Positions& positions, Method method) {
    // Rounding in the pipeline usually makes the answer a few steps.
    const Theory theory = theory_at(scene.setup(), positions.white);
    const double guess = std::max(theory.predicted.value_or(0), 2 * *theory.vertex_limit);
    const BracketQuery query{positions, scene.geometry().ordered_poses(), guess};
    if (method == Method::readback)
        return {bracket_by_halving(query, scene.unproven_readback(), scene.readback()), false};
    return confirmed_bracket(query, scene.queries(), scene.readback());
}

// The search took views for clean in which a surface is not drawn.
void require_enough_drawn(TestScene& scene, const Positions& positions, Bracket& bracket) {
    std::vector<View> views;
    for (const int pose : scene.geometry().ordered_poses())
        views.push_back({positions.white, positions.gap(*bracket.clean), pose});
    const std::vector<Verdict> verdicts = scene.judge_views(views, Method::fast);
    if (enough_were_drawn(std::count(verdicts.begin(), verdicts.end(), Verdict::clean), std::ssize(views)))
        return;
    const auto undrawn = std::find_if(verdicts.begin(), verdicts.end(),
                                      [](Verdict verdict) { return verdict != Verdict::clean; });
    bracket.missing = {positions.white, *bracket.clean,
                       views[static_cast<std::size_t>(undrawn - verdicts.begin())].pose};
    bracket.clean.reset();
}

// Says why there is no clean gap, which takes a look at the white plane alone.
void record_failure(TestScene& scene, const Bracket& bracket, Point& point) {
    const View last = view_of(bracket.missing ? *bracket.missing : *bracket.fight);
    if (scene.white_holes(last) > 0) {
        set_status(point, Status::clipped, why_white_is_missing(scene, last));
    } else if (!bracket.missing) {
        set_status(point, Status::unresolved, fmt::format("no gap up to {} is clean", brief(last.gap)));
    } else {
        set_status(point, bracket.fight ? Status::unresolved : Status::clipped,
                   fmt::format("no clean gap was found below {}, where the black plane is no longer drawn",
                               brief(last.gap)));
    }
}

void record_safe(const SafeGap& safe, Point& point) {
    point.safe_status = safe.status;
    point.safe = safe.gap;
    point.worst = WorstFight::of(safe.worst);
    if (safe.disagreed) note_disagreement(point);
    for (const std::string& finding : safe.findings) add_reason(point, finding);
    if (!safe.gap) add_reason(point, "no safe gap: " + safe.reason);
}

void measure_on(Gpu& gpu, const MeasureMode& mode, Point& point) {
    const Setup& setup = point.setup;
    point.storage = measured_storage(gpu, find_format(setup.format));
    point.shader_bits = measured_shader_bits(gpu, setup.precision);
    TestScene scene(gpu, setup);
    const FittingRange range(setup);
    if (const auto reason = range.why_clipped(point.distance))
        return set_status(point, Status::clipped, *reason);
    point.pixels =
        setup.on_surfaces() ? 1L * tile_side * tile_side : scene.frame({point.distance, 0, 0}).area.area();

    const auto white = static_cast<float>(point.distance);
    const Positions positions{white, range.last_behind(white), setup.tolerance};
    auto [bracket, disagreed] = find_bracket(scene, positions, mode.method);
    if (setup.on_surfaces() && bracket.clean) require_enough_drawn(scene, positions, bracket);
    if (disagreed) note_disagreement(point);
    // Queries that were wrong once are not asked again.
    const Method method = disagreed ? Method::readback : mode.method;
    if (bracket.clean) {
        point.mts = positions.gap(*bracket.clean);
    } else {
        record_failure(scene, bracket, point);
    }
    long long control_frames = 0;
    if (bracket.fight && point.status != Status::clipped) {
        point.fights_at = bracket.fight->gap();
        point.fight_pose = bracket.fight->pose;
        const Cause cause = find_cause(gpu, setup, view_of(*bracket.fight), method);
        point.limited_by = cause.limit;
        control_frames = cause.frames;
    }
    if (mode.safe && bracket.clean) {
        record_safe(find_safe_gap(scene, {.from = setup.z_near > 0 ? point.distance / 2
                                                                   : (point.distance + setup.z_near) / 2,
                                          .to = point.distance,
                                          .known = bracket.fight,
                                          .method = method}),
                    point);
    }
    point.frames = scene.frames().frames_drawn() + control_frames;
}

}  // namespace

Origin origin_of(const DeviceInfo& device) {
    return {device.renderer, device.driver, device.software, this_version()};
}

Theory theory_at(const Setup& setup, double distance) {
    return {predicted_step(setup, distance), vertex_limit(setup, distance)};
}

Point measure_point(Gpu& gpu, const Setup& setup, double distance, const MeasureMode& mode) {
    Point point;
    point.setup = setup;
    point.distance = distance;
    point.theory = theory_at(setup, distance);
    point.method = mode.method;
    point.frames = 0;
    point.queries_overruled = false;
    point.origin = origin_of(gpu.device());
    try {
        measure_on(gpu, mode, point);
    } catch (const Unsupported& lack) {
        set_status(point, Status::unsupported, lack.what());
    }
    if (mode.safe && !point.safe_status) point.safe_status = point.status;
    return point;
}

}  // namespace mts

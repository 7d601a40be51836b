#include "study/point.hpp"

#include <fmt/core.h>

#include "core/numbers.hpp"
#include "render/storage.hpp"
#include "results/columns.hpp"
#include "search/bracket.hpp"
#include "study/cause.hpp"
#include "study/reach.hpp"
#include "study/safe_gap.hpp"

namespace mts {
namespace {

void add_reason(Record& row, const std::string& reason) {
    std::string& text = row["reason"];
    if (!reason.empty() && text.find(reason) == std::string::npos)
        text += (text.empty() ? "" : "; ") + reason;
}

void set_status(Record& row, Status status, const std::string& reason) {
    row["status"] = name_of(status);
    add_reason(row, reason);
}

ConfirmedBracket find_bracket(PlaneRig& rig, const Setup& setup, const Ladder& ladder, Method method) {
    // Rounding in the pipeline usually makes the answer a few steps.
    const double guess =
        std::max(predicted_step(setup, ladder.white).value_or(0), 2 * vertex_limit(setup, ladder.white));
    const Question question{ladder, rig.planes().poses_by_slant(), guess};
    if (method == Method::readback)
        return {bracket_by_halving(question, rig.glance(), rig.readback()), false};
    return confirmed_bracket(question, rig.queries(), rig.readback());
}

// Says why there is no clean gap, which takes a look at the white plane alone.
void record_failure(PlaneRig& rig, const Bracket& bracket, Record& row) {
    const Trial last = bracket.missing ? *bracket.missing : *bracket.fight;
    if (rig.white_holes(last) > 0) {
        set_status(row, Status::clipped, why_white_is_missing(rig, last));
    } else if (!bracket.missing) {
        set_status(row, Status::unresolved, fmt::format("no gap up to {} is clean", brief(last.gap())));
    } else {
        set_status(row, bracket.fight ? Status::unresolved : Status::clipped,
                   fmt::format("no clean gap was found below {}, where the black plane is no longer drawn",
                               brief(last.gap())));
    }
}

void record_safe(const SafeGap& safe, Record& row) {
    row["safe_status"] = name_of(safe.status);
    row["safe"] = exact(safe.gap);
    if (safe.disagreed) add_reason(row, disagreement);
    if (!safe.gap) add_reason(row, "no safe gap: " + safe.reason);
    if (!safe.worst) return;
    row["worst_distance"] = exact(safe.worst->white);
    row["worst_gap"] = exact(safe.worst->gap());
    row["worst_pose"] = exact(safe.worst->pose);
}

void measure_on(Gpu& gpu, const Setup& setup, double distance, const MeasureMode& mode, Record& row) {
    row["storage"] = measured_storage(gpu, find_format(setup.format));
    row["shader_bits"] = measured_shader_bits(gpu, setup.precision);
    PlaneRig rig(gpu, setup);
    const Reach reach(setup);
    if (const auto reason = reach.why_clipped(distance)) return set_status(row, Status::clipped, *reason);
    row["pixels"] = std::to_string(rig.planes().kernel().area());

    const auto white = static_cast<float>(distance);
    const Ladder ladder{white, reach.last_behind(white), setup.tolerance};
    const auto [bracket, disagreed] = find_bracket(rig, setup, ladder, mode.method);
    if (disagreed) add_reason(row, disagreement);
    // Queries that were wrong once are not asked again.
    const Method method = disagreed ? Method::readback : mode.method;
    if (bracket.clean) {
        row["status"] = name_of(Status::ok);
        row["mts"] = exact(ladder.gap(*bracket.clean));
    } else {
        record_failure(rig, bracket, row);
    }
    long control_frames = 0;
    if (bracket.fight && row["status"] != name_of(Status::clipped)) {
        row["fights_at"] = exact(bracket.fight->gap());
        row["fight_pose"] = exact(bracket.fight->pose);
        const Cause cause = find_cause(gpu, setup, *bracket.fight, method);
        row["limited_by"] = cause.name;
        control_frames = cause.frames;
    }
    if (mode.safe && bracket.clean) {
        record_safe(
            find_safe_gap(rig, setup,
                          {.from = distance / 2, .to = distance, .known = bracket.fight, .method = method}),
            row);
    }
    row["frames"] = std::to_string(rig.frames() + control_frames);
}

}  // namespace

Record predicted_row(const Setup& setup, double distance) {
    Record row = start_row(setup);
    row["distance"] = exact(distance);
    row["predicted"] = exact(predicted_step(setup, distance));
    row["vertex_limit"] = exact(vertex_limit(setup, distance));
    return row;
}

Record measure_point(Gpu& gpu, const Setup& setup, double distance, const MeasureMode& mode) {
    Record row = predicted_row(setup, distance);
    row["method"] = mode.method_name();
    row["frames"] = "0";
    try {
        measure_on(gpu, setup, distance, mode, row);
    } catch (const Unsupported& lack) {
        set_status(row, Status::unsupported, lack.what());
    }
    if (mode.safe) row.try_emplace("safe_status", row["status"]);
    return row;
}

}  // namespace mts

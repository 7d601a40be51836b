#include "measure/probe.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "measure/cause.hpp"
#include "measure/fitting_range.hpp"
#include "measure/point.hpp"

namespace mts {

void require_planes_fit(const Setup& setup, double distance, double gap) {
    const FittingRange range(setup);
    auto reason = range.why_clipped(distance);
    if (!reason)
        reason = range.why_clipped(distance + gap > std::numeric_limits<float>::max()
                                       ? distance + gap
                                       : trial_for(distance, gap, 0).black);
    if (reason) throw InputError("the planes do not fit in the clip range: {}", *reason);
}

Probe probe(Gpu& gpu, const Setup& setup, double distance, double gap) {
    TestScene scene(gpu, setup);
    Probe result;
    result.setup = setup;
    result.distance = distance;
    result.gap = trial_for(distance, gap, 0).gap();
    result.origin = origin_of(gpu.device());
    std::optional<int> missing;
    for (int pose = setup.first_pose; pose < setup.first_pose + setup.poses; ++pose) {
        const Frame frame = scene.frame({distance, gap, pose});
        const Verdict verdict = scene.frames().by_readback(frame);
        if (verdict != Verdict::fight) {
            if (verdict != Verdict::clean) missing = pose;
            continue;
        }
        const long black = count_pixels(scene.frames().picture(frame)).black;
        const long inversions = count_pixels(scene.frames().picture(frame, false)).black;
        ++result.fighting_poses;
        result.ties += black - inversions;
        result.inversions += inversions;
        if (black > result.worst_pixels) result.fight_pose = pose;
        result.worst_pixels = std::max(result.worst_pixels, black);
    }
    const bool fights = result.fighting_poses > 0;
    result.verdict = fights ? ProbeVerdict::fight : ProbeVerdict::clean;
    const View suspect{distance, gap, result.fight_pose.value_or(missing.value_or(setup.first_pose))};
    result.pixels = scene.frame(suspect).area.area();
    const long holes = scene.white_holes(suspect);
    if (holes > 0) result.reason = why_white_is_missing(scene, suspect);
    // Black that shows through a crack is on screen, and so a fight. A plane that is gone is not.
    if (holes == result.pixels || (holes > 0 && !fights))
        throw InputError("the planes do not fit in the clip range: {}", result.reason);
    if (!fights && missing) {
        throw InputError(
            "the planes do not fit in the clip range as it is drawn: the black plane is clipped or loses to "
            "the cleared depth in pose {}, so nothing can be called clean",
            *missing);
    }
    return result;
}

Image draw_replay(Gpu& gpu, const Replay& replay) {
    TestScene scene(gpu, replay.setup);
    return scene.frames().picture(scene.frame(replay.view));
}

}  // namespace mts

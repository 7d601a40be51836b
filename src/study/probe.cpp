#include "study/probe.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "results/columns.hpp"
#include "results/markup.hpp"
#include "results/png.hpp"
#include "study/cause.hpp"
#include "study/reach.hpp"

namespace mts {

void require_planes_fit(const Setup& setup, double distance, double gap) {
    const Reach reach(setup);
    auto reason = reach.why_clipped(distance);
    if (!reason)
        reason = reach.why_clipped(distance + gap > std::numeric_limits<float>::max()
                                       ? distance + gap
                                       : trial_for(distance, gap, 0).black);
    if (reason) throw InputError("the planes do not fit in the clip range: {}", *reason);
}

Record probe(Gpu& gpu, const Setup& setup, double distance, double gap, const std::string& png) {
    PlaneRig rig(gpu, setup);
    Trial worst = trial_for(distance, gap, setup.first_pose);
    std::optional<Trial> missing;
    long fighting_poses = 0;
    long most_black = 0;
    long black = 0;
    long inversions = 0;
    for (int pose = setup.first_pose; pose < setup.first_pose + setup.poses; ++pose) {
        const Trial trial = trial_for(distance, gap, pose);
        const Verdict verdict = rig.readback().judge_one(trial);
        if (verdict != Verdict::fight) {
            if (verdict != Verdict::clean) missing = trial;
            continue;
        }
        const long count = count_pixels(rig.picture(trial)).black;
        ++fighting_poses;
        black += count;
        inversions += count_pixels(rig.picture(trial, false)).black;
        if (count > most_black) worst = trial;
        most_black = std::max(most_black, count);
    }
    const bool fights = fighting_poses > 0;
    const Trial suspect = fights ? worst : missing.value_or(worst);
    const long holes = rig.white_holes(suspect);
    // Black that shows through a crack is on screen, and so a fight. A plane that is gone is not.
    if (holes == rig.planes().kernel().area() || (holes > 0 && !fights))
        throw InputError("the planes do not fit in the clip range: {}", why_white_is_missing(rig, suspect));
    if (!fights && missing) {
        throw InputError(
            "the planes do not fit in the clip range as it is drawn: the black plane is clipped or loses to "
            "the cleared depth in pose {}, so nothing can be called clean",
            missing->pose);
    }
    if (!png.empty()) write_png(png, rig.picture(worst));

    Record row = start_row(setup);
    row.insert({{"verdict", fights ? "fight" : "clean"},
                {"distance", exact(distance)},
                {"gap", exact(worst.gap())},
                {"fighting_poses", std::to_string(fighting_poses)},
                {"fight_pose", fights ? std::to_string(worst.pose) : ""},
                {"worst_pixels", std::to_string(most_black)},
                {"ties", std::to_string(black - inversions)},
                {"inversions", std::to_string(inversions)},
                {"pixels", std::to_string(rig.planes().kernel().area())},
                {"reason", holes > 0 ? why_white_is_missing(rig, suspect) : ""}});
    return row;
}

void save_snapshot(Gpu& gpu, const Replay& replay, const std::string& folder) {
    const Fight& fight = replay.fight;
    // The fingerprint keeps apart set-ups whose labels are alike.
    const std::string name = fmt::format("{}_{}", safe_file_name(point_label(replay.setup, fight.distance)),
                                         fingerprint(replay.command()).substr(1, 6));
    PlaneRig rig(gpu, replay.setup);
    write_png(folder + "/" + name + ".png", rig.picture(trial_for(fight.distance, fight.gap, fight.pose)));
}

}  // namespace mts

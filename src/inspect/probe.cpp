#include "inspect/probe.hpp"

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "measure/cause.hpp"
#include "measure/test_scene.hpp"

namespace mts {
namespace {

// As the searches do. If too few are left, all stay, and what is wrong with them becomes the answer.
void leave_out_undrawn(TestScene& scene, double distance, double gap, std::vector<int>& poses, Probe& probe) {
    std::vector<int> drawn;
    bool fights = false;
    for (const int pose : poses) {
        const Verdict verdict = scene.readback().judge_one({distance, gap, pose});
        fights = fights || verdict == Verdict::fight;
        if (verdict == Verdict::clean || verdict == Verdict::fight) drawn.push_back(pose);
    }
    if (drawn.size() == poses.size() || !(fights || enough_were_drawn(std::ssize(drawn), std::ssize(poses))))
        return;
    probe.reason = fmt::format("{} poses are left out, since a surface is not drawn whole in them",
                               poses.size() - drawn.size());
    poses = std::move(drawn);
}

// Without ties, white also loses to the cleared depth. Black that shows only then is no part of the fight.
long black_in_both(const Image& with_ties, const Image& without) {
    long count = 0;
    for (std::size_t i = 0; i < with_ties.pixels.size(); ++i)
        count += with_ties.pixels[i].r < 255 && without.pixels[i].r < 255 ? 1 : 0;
    return count;
}

// So that both geometries' pictures are of a size.
constexpr int paper_kernel = 200;
constexpr Pixel uncovered{128, 128, 128};
constexpr Pixel outline{255, 60, 40};

}  // namespace

void require_planes_fit(const Setup& setup, double distance, double gap) {
    const FittingRange range(setup);
    auto reason = range.why_clipped(distance);
    if (!reason && !make_geometry(setup)->is_sampled())
        reason = range.why_clipped(distance + gap > std::numeric_limits<float>::max()
                                       ? distance + gap
                                       : float_view(distance, gap, 0).black);
    if (reason) throw InputError("the {} do not fit in the clip range: {}", name_of(setup.geometry), *reason);
}

Probe probe(Renderer& renderer, const Setup& setup, double distance, double gap) {
    TestScene scene(renderer, setup);
    const Geometry& geometry = scene.geometry();
    const auto reader = renderer.make_reader(setup);
    FrameReader& frames = *reader;
    Probe result;
    result.setup = setup;
    result.distance = distance;
    result.gap = geometry.rendered_gap({distance, gap, 0});
    result.origin = renderer.origin();
    std::optional<int> missing;
    std::vector<int> poses = scene.geometry().ordered_poses();
    std::sort(poses.begin(), poses.end());
    if (geometry.is_sampled()) leave_out_undrawn(scene, distance, gap, poses, result);
    for (const int pose : poses) {
        const Frame frame = geometry.frame({distance, gap, pose});
        const Verdict verdict = frames.by_readback(frame);
        if (verdict != Verdict::fight) {
            if (verdict != Verdict::clean) missing = pose;
            continue;
        }
        const Image seen = frames.picture(frame);
        const long black = count_pixels(seen).black;
        const long inversions = black_in_both(seen, frames.picture(frame, false));
        ++result.fighting_poses;
        result.ties += black - inversions;
        result.inversions += inversions;
        if (black > result.worst_pixels) result.fight_pose = pose;
        result.worst_pixels = std::max(result.worst_pixels, black);
    }
    const bool fights = result.fighting_poses > 0;
    result.verdict = fights ? ProbeVerdict::fight : ProbeVerdict::clean;
    const View suspect{distance, gap, result.fight_pose.value_or(missing.value_or(poses.front()))};
    result.pixels = geometry.frame(suspect).area.area();
    const long holes = frames.white_holes(geometry.frame(suspect));
    if (holes > 0) result.reason = why_white_is_missing(scene, suspect);
    // Black that shows through a crack is on screen, and so a fight. A plane that is gone is not.
    if ((holes == result.pixels && !geometry.is_sampled()) || (holes > 0 && !fights))
        throw InputError("the planes do not fit in the clip range: {}", result.reason);
    if (!fights && missing) {
        throw InputError(
            "the planes do not fit in the clip range as it is drawn: the black plane is clipped or loses to "
            "the cleared depth in pose {}, so nothing can be called clean",
            *missing);
    }
    return result;
}

Image surroundings_of(FrameReader& judge, Frame frame, int side) {
    Rect judged = frame.area;
    frame.judged = judged;
    const int surround = side / 2;
    const Size size = frame.camera.viewport;
    const Size shown{std::min(side, size.width), std::min(side, size.height)};
    frame.area = {std::clamp(judged.x - surround, 0, size.width - shown.width),
                  std::clamp(judged.y - surround, 0, size.height - shown.height), shown.width, shown.height};
    judged.x -= frame.area.x;
    judged.y -= frame.area.y;
    Image image = judge.picture(frame);
    const Image& white = judge.white_alone(frame);
    for (int y = 0; y < image.height; ++y) {
        for (int x = 0; x < image.width; ++x) {
            const int outside = std::max({judged.x - x, x - judged.x - judged.width + 1, judged.y - y,
                                          y - judged.y - judged.height + 1});
            if (white.at(x, y).g < 255 && image.at(x, y) != background) image.at(x, y) = uncovered;
            if (outside == 3) image.at(x, y) = outline;
        }
    }
    return image;
}

Image enlarged(const Image& image, int times) {
    Image large(image.width * times, image.height * times);
    for (int y = 0; y < large.height; ++y) {
        for (int x = 0; x < large.width; ++x) large.at(x, y) = image.at(x / times, y / times);
    }
    return large;
}

Image draw_replay(Renderer& renderer, const Replay& replay) {
    const auto reader = renderer.make_reader(replay.setup);
    const auto geometry = make_geometry(replay.setup);
    const Frame frame = geometry->frame(replay.view);
    return geometry->is_sampled() ? surroundings_of(*reader, frame, paper_kernel) : reader->picture(frame);
}

}  // namespace mts

#include "measure/model_faces.hpp"

#include "core/error.hpp"
#include "gl/device.hpp"
#include "measure/fitting_range.hpp"
#include "measure/picture.hpp"
#include "measure/safe_gap.hpp"
#include "render/frame_judge.hpp"
#include "render/snapping.hpp"
#include "search/by_distance.hpp"

namespace mts {
namespace {

constexpr int picture_side = 320;
constexpr int poses_for_a_picture = 24;
constexpr double wanted_pixels = 130;
constexpr double wanted_overlap_pixels = 16;

double pixels_across(const Frame& frame, double distance) {
    return glm::length(glm::dmat3(frame.white().placement) * frame.white().mesh->extent) /
           (frame.camera.pixel_size() * (frame.camera.ortho ? 1 : distance));
}

Image close_up(FrameJudge& judge, const Frame& frame, double distance) {
    const double pixels = pixels_across(frame, distance);
    const int zoom = pixels < 25 ? 8 : pixels < 50 ? 4 : 2;
    return enlarged(surroundings_of(judge, frame, picture_side / zoom), zoom);
}

// A fight shows best where black and white take turns.
long mottling(const Image& image) {
    long turns = 0;
    for (std::size_t i = 1; i < image.pixels.size(); ++i)
        turns += std::abs(image.pixels[i].g - image.pixels[i - 1].g) == 255 &&
                         image.pixels[i].r != image.pixels[i - 1].r
                     ? 1
                     : 0;
    return turns;
}

}  // namespace

ScanLimits ScanLimitsTask::run(Gpu& gpu) const {
    try {
        TestScene scene(gpu, surfaces);
        return {find_safe_gap(scene, {.from = surfaces.z_near, .to = distance}).gap,
                measured_snapping_bits(gpu, surfaces.view_size()).has_value()};
    } catch (const Unsupported& lack) {
        throw EnvironmentError(
            "this set-up is not supported: {}. `mts devices` shows what each device can do", lack.what());
    }
}

FacesResult FacesTask::run(Gpu& gpu) const {
    try {
        FrameJudge judge(gpu, setup);
        std::vector<FaceViews> sources;
        sources.reserve(faces.size());
        for (const FacePair& pair : faces) sources.emplace_back(pair, setup, setup);
        const auto frame_of = [&](const View& view) {
            return sources[static_cast<std::size_t>(view.pose) % sources.size()].frame(view.distance,
                                                                                       view.pose);
        };
        const FittingRange range(setup);
        const double to = std::min<double>(distance, range.farthest());
        // An orthographic camera's distances may be negative, and precision is much the same at all of them.
        const double origin = setup.ortho > 0 ? range.nearest() - (to - range.nearest()) / 64 : 0;
        const DistanceResult found = find_safe_distance(
            {std::min<double>(range.nearest(), to), to, origin, setup.views, ends_at_first_fight},
            [&](std::span<const View> views) {
                std::vector<Frame> frames;
                frames.reserve(views.size());
                for (const View& view : views) frames.push_back(frame_of(view));
                return judge.by_tiles(frames, FrameJudge::Cover::any_pixel);
            });
        FacesResult result{Status::ok, "", found.safe_to == to ? distance : found.safe_to,
                           found.nearest_fight};
        if (result.fight && judge.by_readback_and_cover(frame_of(*result.fight)) != Verdict::fight)
            return {
                Status::unresolved, "a view fought among others, and not when it was drawn alone", {}, {}};
        if (!result.fight && !result.safe_to)
            return {Status::clipped, "too few views show both faces", {}, {}};
        return result;
    } catch (const Unsupported& lack) {
        return {Status::unsupported, lack.what(), {}, {}};
    }
}

FacesReplay FacesReplayTask::run(Gpu& gpu) const {
    FrameJudge judge(gpu, setup);
    const FaceViews source(faces, setup, setup);
    const std::array more{more_front.empty() ? nullptr : mesh_of_corners(more_front),
                          more_back.empty() ? nullptr : mesh_of_corners(more_back)};
    const auto widened = [&](Frame frame) {
        for (std::size_t i = 0; i < 2; ++i) frame.objects[i].mesh = more[i] ? more[i] : frame.objects[i].mesh;
        return frame;
    };
    const Frame frame = source.frame(view.distance, view.pose);
    FacesReplay replay{judge.by_readback_and_cover(frame) == Verdict::fight,
                       close_up(judge, widened(frame), view.distance)};
    if (!farthest_picture || setup.ortho > 0) return replay;

    const double in_full_view = view.distance * pixels_across(widened(frame), view.distance) / wanted_pixels;
    // A thin overlap needs a closer look than its parts do.
    const double overlap_in_view = source.width() / frame.camera.pixel_size() / wanted_overlap_pixels;
    const double distance =
        std::max(std::min({in_full_view, overlap_in_view, *farthest_picture}), view.distance);
    for (int pose = 0; pose < poses_for_a_picture; ++pose) {
        const Frame other = source.frame(distance, pose);
        if (judge.by_readback_and_cover(other) != Verdict::fight) continue;
        Image picture = close_up(judge, widened(other), distance);
        if (mottling(picture) >= mottling(replay.picture)) replay.picture = std::move(picture);
    }
    return replay;
}

}  // namespace mts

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

// So that a part which is a few pixels wide at the distance of its fight still fills the picture.
int zoom_for(const Frame& frame, double distance) {
    const glm::dmat3 axes(frame.white().placement);
    const double pixels = glm::length(axes * frame.white().mesh->extent) /
                          (frame.camera.pixel_size() * (frame.camera.ortho ? 1 : distance));
    return pixels < 25 ? 8 : pixels < 50 ? 4 : 2;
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
    Frame frame = FaceViews(faces, setup, setup).frame(view.distance, view.pose);
    const bool fights = judge.by_readback_and_cover(frame) == Verdict::fight;
    if (!more_front.empty()) frame.objects[0].mesh = mesh_of_corners(more_front);
    if (!more_back.empty()) frame.objects[1].mesh = mesh_of_corners(more_back);
    const int zoom = zoom_for(frame, view.distance);
    return {fights, enlarged(surroundings_of(judge, frame, 320 / zoom), zoom)};
}

}  // namespace mts

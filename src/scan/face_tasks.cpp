#include "scan/face_tasks.hpp"

#include "core/error.hpp"
#include "inspect/picture.hpp"
#include "measure/safe_gap.hpp"
#include "render/gl_frame_reader.hpp"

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

Image close_up(GlFrameReader& judge, const Frame& frame, double distance) {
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

ScanLimits ScanLimitsTask::run(Renderer& renderer) const {
    try {
        TestScene scene(renderer, surfaces);
        const SafeGap safe = find_safe_gap(scene, {.from = range.nearest.value_or(surfaces.z_near),
                                                   .to = range.distance,
                                                   .sides_of_cracks = false,
                                                   .finds_settling = !range.nearest,
                                                   .must_be_drawn = false});
        return {safe.gap, renderer.bits_in_depth(surfaces).has_value(), safe.settled,
                safe.undrawn_up_to ? safe.reason : "", safe.disagreed};
    } catch (const Unsupported& lack) {
        throw EnvironmentError(
            "this set-up is not supported: {}. `mts devices` shows what each device can do", lack.what());
    }
}

FacesResult FacesTask::run(Renderer& renderer) const {
    try {
        const FacesInTurn source(faces, setup, setup);
        Sampler sampler = sampler_for(setup, range.nearest.value_or(setup.z_near), range.distance);
        // Under an orthographic camera, precision is much the same at all distances, so six octaves will do.
        if (setup.ortho > 0)
            sampler.origin = sampler.nearest -
                             std::max((sampler.farthest - sampler.nearest) / 64, float_step(sampler.nearest));
        const auto readback = renderer.make_judge(setup, source, Judging::readback);
        const auto quick =
            renderer.has_quick_judge() ? renderer.make_judge(setup, source, Judging::fast) : nullptr;
        PlantedViews planted = planted_views(setup, sampler.farthest);
        planted.fight.gap = -own_gap;
        planted.hole.gap = own_gap;
        DistanceResult found;
        const bool disagreed =
            is_overruled(quick ? *quick : *readback, *readback, planted, [&](Judge& judge) {
                found = find_safe_distance(sampler, setup.views, ends_at_first_fight, judge, known_fight);
                return found.nearest_fight ? std::vector{*found.nearest_fight} : std::vector<View>{};
            });
        if (!found.nearest_fight && !found.safe_to)
            return {Status::clipped, "too few views show both faces", {}, {}, disagreed};
        return {Status::ok, "", found.safe_to == sampler.farthest ? range.distance : found.safe_to,
                found.nearest_fight, disagreed};
    } catch (const Unsupported& lack) {
        return {Status::unsupported, lack.what(), {}, {}};
    }
}

FacesReplay FacesReplayTask::run(Gpu& gpu) const {
    GlFrameReader judge(gpu, setup);
    const FaceViews source(faces, setup, setup);
    const std::array more{more_front.empty() ? nullptr : mesh_of_corners(more_front),
                          more_back.empty() ? nullptr : mesh_of_corners(more_back)};
    const auto widened = [&](Frame frame) {
        for (std::size_t i = 0; i < 2; ++i) frame.objects[i].mesh = more[i] ? more[i] : frame.objects[i].mesh;
        return frame;
    };
    const Frame frame = source.frame(view);
    FacesReplay replay{judge.by_tile_readback(frame, Area::part_of_tile) == Verdict::fight,
                       close_up(judge, widened(frame), view.distance)};
    if (!farthest_picture || setup.ortho > 0) return replay;

    const double in_full_view = view.distance * pixels_across(widened(frame), view.distance) / wanted_pixels;
    // A thin overlap needs a closer look than its parts do.
    const double overlap_in_view = source.width() / frame.camera.pixel_size() / wanted_overlap_pixels;
    const double distance =
        std::max(std::min({in_full_view, overlap_in_view, *farthest_picture}), view.distance);
    for (int pose = 0; pose < poses_for_a_picture; ++pose) {
        const Frame other = source.frame({distance, own_gap, pose});
        if (judge.by_tile_readback(other, Area::part_of_tile) != Verdict::fight) continue;
        Image picture = close_up(judge, widened(other), distance);
        if (mottling(picture) >= mottling(replay.picture)) replay.picture = std::move(picture);
    }
    return replay;
}

}  // namespace mts

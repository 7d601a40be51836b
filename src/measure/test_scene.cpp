#include "measure/test_scene.hpp"

#include <algorithm>

#include "scene/planes.hpp"
#include "scene/surfaces.hpp"

namespace mts {
namespace {

std::unique_ptr<Geometry> make_geometry(const Setup& setup) {
    if (!setup.on_surfaces()) return std::make_unique<Planes>(setup, setup);
    return std::make_unique<Surfaces>(setup, setup, DepthSpan{setup.z_near, map_depth(setup).farthest()},
                                      setup.samples > 1);
}

}  // namespace

TestScene::TestScene(Gpu& gpu, const Setup& setup)
    : gpu_(gpu),
      setup_(setup),
      geometry_(make_geometry(setup)),
      frames_(gpu, setup),
      rounding_(gpu, setup_) {}

std::vector<Frame> TestScene::frames_of(std::span<const Trial> trials) const {
    std::vector<Frame> frames;
    frames.reserve(trials.size());
    for (const Trial& trial : trials) frames.push_back(frame(view_of(trial)));
    return frames;
}

std::vector<Verdict> TestScene::judge_views(std::span<const View> views, Method method) {
    std::vector<Frame> frames;
    frames.reserve(views.size());
    for (const View& view : views) frames.push_back(frame(view));
    if (method == Method::fast) return frames_.by_tiles(frames);
    std::vector<Verdict> verdicts;
    verdicts.reserve(frames.size());
    for (const Frame& one : frames) verdicts.push_back(frames_.by_readback_and_cover(one));
    return verdicts;
}

std::vector<Verdict> TestScene::TrialJudge::judge(std::span<const Trial> trials) {
    if (scene_.setup_.on_surfaces()) {
        std::vector<View> views(trials.size());
        std::transform(trials.begin(), trials.end(), views.begin(), view_of);
        std::vector<Verdict> verdicts =
            scene_.judge_views(views, readback_ == nullptr ? Method::fast : Method::readback);
        std::replace_if(
            verdicts.begin(), verdicts.end(), [](Verdict verdict) { return verdict != Verdict::fight; },
            Verdict::clean);
        return verdicts;
    }
    const std::vector<Frame> frames = scene_.frames_of(trials);
    if (readback_ == nullptr) return scene_.frames_.by_queries(frames);
    std::vector<Verdict> verdicts;
    verdicts.reserve(frames.size());
    for (const Frame& frame : frames) verdicts.push_back((scene_.frames_.*readback_)(frame));
    return verdicts;
}

std::vector<double> TestScene::TrialJudge::clearances(std::span<const Trial> trials) {
    if (!scene_.rounding_.is_worth_measuring(trials.size(), scene_.frame(view_of(trials.front())))) return {};
    return scene_.rounding_.clearances(scene_.frames_of(trials), scene_.frames_.painter());
}

}  // namespace mts

#include "measure/test_scene.hpp"

#include "scene/planes.hpp"

namespace mts {

TestScene::TestScene(Gpu& gpu, const Setup& setup)
    : setup_(setup),
      geometry_(std::make_unique<Planes>(setup, setup.ortho)),
      frames_(gpu, setup),
      rounding_(gpu, setup_) {}

std::vector<Frame> TestScene::frames_of(std::span<const Trial> trials) const {
    std::vector<Frame> frames;
    frames.reserve(trials.size());
    for (const Trial& trial : trials) frames.push_back(frame(view_of(trial)));
    return frames;
}

std::vector<Verdict> TestScene::TrialJudge::judge(std::span<const Trial> trials) {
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

// A set-up's geometry on a device, as the judge that the searches ask.
#pragma once

#include "measure/pose_rounding.hpp"
#include "render/frame_judge.hpp"

namespace mts {

inline View view_of(const Trial& trial) { return {trial.white, trial.gap(), trial.pose}; }

class TestScene {
public:
    // Throws Unsupported if the device lacks something.
    TestScene(Gpu& gpu, const Setup& setup);
    TestScene(const TestScene&) = delete;
    TestScene& operator=(const TestScene&) = delete;

    const Setup& setup() const { return setup_; }
    const Geometry& geometry() const { return *geometry_; }
    const DepthMapping& mapping() const { return frames_.painter().mapping(); }

    Frame frame(const View& view) const { return geometry_->frame(view); }
    FrameJudge& frames() { return frames_; }
    long white_holes(const View& view) { return frames_.white_holes(frame(view)); }

    Gpu& gpu() const { return gpu_; }

    // For surfaces.
    std::vector<Verdict> judge_views(std::span<const View> views, Method method);

    // FrameJudge's three ways. On surfaces, a view in which one is not drawn does not fight, and so is clean.
    Judge& unproven_readback() { return unproven_readback_; }
    Judge& readback() { return readback_; }
    Judge& queries() { return queries_; }
    Judge& judge(Method method) { return method == Method::fast ? queries() : readback(); }

private:
    class TrialJudge final : public Judge {
    public:
        // Null stands for queries.
        using Readback = Verdict (FrameJudge::*)(const Frame&);
        TrialJudge(TestScene& scene, Readback readback) : scene_(scene), readback_(readback) {}
        std::vector<Verdict> judge(std::span<const Trial> trials) override;
        std::vector<double> clearances(std::span<const Trial> trials) override;

    private:
        TestScene& scene_;
        Readback readback_;
    };

    std::vector<Frame> frames_of(std::span<const Trial> trials) const;

    Gpu& gpu_;
    Setup setup_;
    std::unique_ptr<Geometry> geometry_;
    FrameJudge frames_;
    PoseRounding rounding_;
    TrialJudge unproven_readback_{*this, &FrameJudge::by_unproven_readback};
    TrialJudge readback_{*this, &FrameJudge::by_readback};
    TrialJudge queries_{*this, nullptr};
};

}  // namespace mts

// OpenGL behind the Judge interface.
#include "render/gl_frame_reader.hpp"
#include "render/pose_rounding.hpp"
#include "render/tile_judge.hpp"

namespace mts {
namespace {

// A frame to each view.
class WholeFrameJudge final : public Judge {
public:
    WholeFrameJudge(Gpu& gpu, const Setup& setup, const FrameSource& source, Judging judging)
        : source_(source), judging_(judging), frames_(gpu, setup), rounding_(gpu, setup) {}

    std::vector<Verdict> judge(std::span<const View> views) override {
        const std::vector<Frame> frames = frames_of(views);
        if (judging_ == Judging::fast) return frames_.by_queries(frames);
        if (source_.area() != Area::kernel) return frames_.by_tile_readbacks(frames, source_.area());
        std::vector<Verdict> verdicts;
        verdicts.reserve(frames.size());
        for (const Frame& frame : frames) {
            verdicts.push_back(judging_ == Judging::readback ? frames_.by_readback(frame)
                                                             : frames_.by_unproven_readback(frame));
        }
        return verdicts;
    }

    bool has_holes(const View& view) override { return frames_.white_holes(source_.frame(view)) > 0; }

    std::vector<double> clearances(std::span<const View> views) override {
        if (source_.area() != Area::kernel ||
            !rounding_.is_worth_measuring(views.size(), source_.frame(views.front())))
            return {};
        return rounding_.clearances(frames_of(views), frames_.painter());
    }

    long long frames_drawn() const override { return frames_.frames_drawn(); }

private:
    std::vector<Frame> frames_of(std::span<const View> views) const {
        std::vector<Frame> frames;
        frames.reserve(views.size());
        for (const View& view : views) frames.push_back(source_.frame(view));
        return frames;
    }

    const FrameSource& source_;
    Judging judging_;
    GlFrameReader frames_;
    PoseRounding rounding_;
};

}  // namespace

std::unique_ptr<FrameReader> Gpu::make_reader(const Setup& setup) {
    return std::make_unique<GlFrameReader>(*this, setup);
}

std::unique_ptr<Judge> Gpu::make_judge(const Setup& setup, const FrameSource& source, Judging judging) {
    if (judging == Judging::fast && source.area() != Area::kernel)
        return std::make_unique<TileJudge>(*this, setup, source);
    return std::make_unique<WholeFrameJudge>(*this, setup, source, judging);
}

}  // namespace mts

// The two planes under one set-up, and the three ways to judge a frame of them.
#pragma once

#include <array>

#include "render/painter.hpp"
#include "scene/planes.hpp"
#include "search/judge.hpp"

namespace mts {

struct PixelCounts {
    long black = 0;       // with any black sample
    long background = 0;  // with any sample that neither plane covered
};

PixelCounts count_pixels(const Image& image);

class PlaneRig {
public:
    PlaneRig(Gpu& gpu, const Setup& setup);
    PlaneRig(const PlaneRig&) = delete;
    PlaneRig& operator=(const PlaneRig&) = delete;

    const Planes& planes() const { return planes_; }
    const DepthMapping& mapping() const { return painter_.mapping(); }
    long frames() const { return frames_; }

    // The paper's frame: white, then black, then read the kernel. It takes an undrawn black plane for clean.
    Judge& glance() { return glance_; }
    // The same, and then black alone, to prove that it was there to be hidden.
    Judge& readback() { return readback_; }
    // Readback's verdicts from depth alone, by batched occlusion queries.
    Judge& queries() { return queries_; }
    Judge& judge(Method method) { return method == Method::fast ? queries() : readback(); }

    // Valid until the next frame. With `ties` off, only samples where black is strictly nearer turn black.
    const Image& picture(const Trial& trial, bool ties = true) {
        return picture(trial, planes_.kernel(), ties);
    }
    const Image& picture(const Trial& trial, const Rect& area, bool ties = true);

    // Pixels of the kernel that the white plane leaves uncovered when drawn alone.
    long white_holes(const Trial& trial);

private:
    using Verdicts = std::vector<Verdict>;

    class Way final : public Judge {
    public:
        using Function = Verdicts (PlaneRig::*)(std::span<const Trial>);
        Way(PlaneRig& rig, Function function) : rig_(rig), function_(function) {}
        Verdicts judge(std::span<const Trial> trials) override { return (rig_.*function_)(trials); }

        std::vector<double> clearances(std::span<const Trial> trials) override {
            return rig_.rehearse(trials);
        }

    private:
        PlaneRig& rig_;
        Function function_;
    };

    using Pair = std::array<Patch, 2>;  // white, black
    using QuerySet = std::array<Query, 3>;

    Pair patches(const Trial& trial) const;
    const Image& render(std::span<const Patch> patches, const Rect& area, bool ties = true);

    Verdicts by_glance(std::span<const Trial> trials);
    Verdicts by_readback(std::span<const Trial> trials);
    Verdicts by_queries(std::span<const Trial> trials);

    void issue_counts(const Pair& pair, std::size_t pass, const QuerySet& queries);
    void issue_booleans(const Pair& pair, std::size_t pass, const QuerySet& queries);
    std::optional<Verdict> verdict_of(const QuerySet& queries) const;

    std::vector<double> rehearse(std::span<const Trial> trials);

    Gpu& gpu_;
    Setup setup_;
    Planes planes_;
    Painter painter_;
    std::optional<Painter> vertex_painter_;
    bool exact_counts_;
    Image image_;
    std::vector<QuerySet> query_sets_;
    long frames_ = 0;
    Way glance_{*this, &PlaneRig::by_glance};
    Way readback_{*this, &PlaneRig::by_readback};
    Way queries_{*this, &PlaneRig::by_queries};
};

}  // namespace mts

// Judges frames under one set-up: did the white object win every pixel?
#pragma once

#include "render/painter.hpp"
#include "scene/geometry.hpp"
#include "search/judge.hpp"

namespace mts {

struct PixelCounts {
    long black = 0;       // with any black sample
    long background = 0;  // with any sample that neither object covered
};

PixelCounts count_pixels(const Image& image);

class FrameJudge {
public:
    FrameJudge(Gpu& gpu, const Setup& setup);

    const Painter& painter() const { return painter_; }
    long long frames_drawn() const { return frames_drawn_; }

    // The paper's way: white, then black, then read the pixels. It takes an undrawn black object for clean.
    Verdict by_unproven_readback(const Frame& frame);
    // The same, and then black alone, to prove that it was there to be hidden.
    Verdict by_readback(const Frame& frame);
    // Readback's verdicts from depth alone, by occlusion queries that are all issued before any is awaited.
    std::vector<Verdict> by_queries(std::span<const Frame> frames);

    // This one tells a fight from a hole: black that shows where white is not drawn is `white_missing`.
    Verdict by_readback_and_cover(const Frame& frame);
    // Valid until the next frame. With `ties` off, only samples where black is strictly nearer turn black.
    const Image& picture(const Frame& frame, bool ties = true) { return draw(frame, frame.objects, ties); }

    const Image& white_alone(const Frame& frame) { return draw(frame, {&frame.white(), 1}); }

    // Pixels that the white object leaves uncovered when drawn alone.
    long white_holes(const Frame& frame);

private:
    using QuerySet = std::array<Query, 3>;

    const Image& draw(const Frame& frame, std::span<const Object> objects, bool ties = true);
    void issue_counts(const Frame& frame, std::size_t pass, const QuerySet& queries);
    void issue_booleans(const Frame& frame, std::size_t pass, const QuerySet& queries);
    std::optional<Verdict> verdict_of(const Frame& frame, const QuerySet& queries) const;

    Painter painter_;
    bool exact_counts_;
    Image image_;
    std::vector<QuerySet> query_sets_;
    long long frames_drawn_ = 0;
};

}  // namespace mts

// Judges frames under one set-up: did the white object win every pixel?
#pragma once

#include "render/painter.hpp"
#include "scene/geometry.hpp"
#include "search/judge.hpp"

namespace mts {

class GlFrameReader final : public FrameReader {
public:
    GlFrameReader(Gpu& gpu, const Setup& setup);

    const Painter& painter() const { return painter_; }
    long long frames_drawn() const { return frames_drawn_; }

    // Readback's verdicts from depth alone, by occlusion queries that are all issued before any is awaited.
    std::vector<Verdict> by_queries(std::span<const Frame> frames);

    // A GPU is waited for once for many frames.
    std::vector<Verdict> by_tile_readbacks(std::span<const Frame> frames, Area area);

private:
    using QuerySet = std::array<Query, 3>;

    const Image& draw(const Frame& frame, std::span<const Object> objects, bool ties) override;
    void paint(const Frame& frame, std::span<const Object> objects, bool ties);
    void issue_counts(const Frame& frame, std::size_t pass, const QuerySet& queries);
    void issue_booleans(const Frame& frame, std::size_t pass, const QuerySet& queries);
    std::optional<Verdict> verdict_of_queries(const Frame& frame, const QuerySet& queries) const;

    Painter painter_;
    bool exact_counts_;
    Image image_;
    std::vector<QuerySet> query_sets_;
    long long frames_drawn_ = 0;
};

}  // namespace mts

// OpenGL behind the Judge interface.
#include <algorithm>
#include <cmath>

#include "render/judges.hpp"

namespace mts {
namespace {

// Near the answer, whether a pose of the planes fights is partly the luck of how its vertices round. Running
// the vertex shader alone shows that luck for a small part of a frame's price, so a search can start with the
// unlucky poses.
class PoseRounding {
public:
    PoseRounding(Gpu& gpu, const Setup& setup) : gpu_(gpu), setup_(setup) {}

    bool is_worth_measuring(std::size_t frames, const Frame& first) const;

    // As Judge::clearances(). `drawing` is the painter that the frames are meant for.
    std::vector<double> clearances(std::span<const Frame> frames, const Painter& drawing);

private:
    Gpu& gpu_;
    Setup setup_;
    std::optional<Painter> capturing_;
    bool unsupported_ = false;
};

// Past this, the vertices cost as much as the frame that they might save.
constexpr double max_vertices_per_pixel = 0.005;
constexpr std::size_t max_frames = 2000;

float window_depth(const glm::vec4& clip, bool zero_to_one) {
    const float depth = clip.z * (1 / clip.w);
    return zero_to_one ? depth : depth * 0.5F + 0.5F;
}

// `lead` is white's lead in depth at each vertex. The outermost lie outside the kernel, and count only for
// the share `rim` that they have in the depth at the kernel's edge.
double clearance(std::vector<double>& lead, std::size_t side, double rim) {
    for (const auto& [along, across] : {std::pair<std::size_t, std::size_t>{1, side}, {side, 1}}) {
        for (std::size_t line = 0; line < side; ++line) {
            double* first = &lead[line * across];
            double* last = first + (side - 1) * along;
            *first = std::lerp(first[along], *first, rim);
            *last = std::lerp(*(last - along), *last, rim);
        }
    }
    std::partial_sort(lead.begin(), lead.begin() + 3, lead.end());
    // Leads come in whole steps, so the runners-up settle the many ties. The weights only fall off.
    return lead[0] + 0.3 * lead[1] + 0.1 * lead[2];
}

bool PoseRounding::is_worth_measuring(std::size_t frames, const Frame& first) const {
    return !unsupported_ && pass_technique(setup_).stage != Stage::fragment &&
           first.white().mesh == first.black().mesh && frames <= max_frames &&
           static_cast<double>(first.white().mesh->positions.size()) <=
               max_vertices_per_pixel * static_cast<double>(first.area.area());
}

std::vector<double> PoseRounding::clearances(std::span<const Frame> frames, const Painter& drawing) {
    const auto side = static_cast<std::size_t>(setup_.subdivisions) + 1;
    const std::size_t count = side * side;
    const DepthMapping& mapping = drawing.mapping();
    std::vector<Object> all;
    for (const Frame& frame : frames) all.insert(all.end(), frame.objects.begin(), frame.objects.end());
    const auto pass = drawing.only_pass_of(all);
    if (!pass) return {};
    std::vector<glm::vec4> positions;
    try {
        if (!capturing_) capturing_.emplace(gpu_, setup_, Shading{.capture = true});
        capturing_->begin(frames.front().area, false);
        positions = capturing_->clip_positions(frames.front().camera, all, *pass);
    } catch (const Unsupported&) {
        unsupported_ = true;  // the searches then only take more frames
        return {};
    }

    const double rim = std::clamp(1 - setup_.subdivisions * (1 - 1 / setup_.plane_scale) / 2, 0.0, 1.0);
    const double sign = mapping.technique.reversed ? -1 : 1;
    std::vector<double> clearances;
    std::vector<double> lead(count);
    for (std::size_t white = 0; white < positions.size(); white += 2 * count) {
        for (std::size_t i = 0; i < count; ++i) {
            lead[i] =
                sign * (static_cast<double>(window_depth(positions[white + count + i], mapping.zero_to_one)) -
                        window_depth(positions[white + i], mapping.zero_to_one));
            if (!std::isfinite(lead[i])) return {};
        }
        clearances.push_back(clearance(lead, side, rim));
    }
    return clearances;
}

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

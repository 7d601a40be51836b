// Many small frames at once. The errors belong to triangles and not to pixels, so each frame needs only a
// tile of the screen, and one clear and one readback serve thousands of them.
#include <algorithm>

#include "gl/calls.hpp"
#include "render/frame_judge.hpp"

namespace mts {
namespace {

// With fewer frames than one to this many pixels, clearing and reading each tile alone is quicker on
// llvmpipe.
constexpr long pixels_worth_a_tile = 6000;
constexpr std::size_t frames_between_checks = 256;
// llvmpipe queues 33 KB for each change of state, and flushing keeps that in the processor's cache.
constexpr std::size_t frames_between_flushes = 50;

constexpr std::uint64_t bit_of(int x, int y) { return std::uint64_t{1} << (y * tile_side + x); }

Rect whole_target(const Frame& frame) {
    return {0, 0, frame.camera.viewport.width, frame.camera.viewport.height};
}

bool fill_much_of_target(std::span<const Frame* const> frames) {
    return std::ssize(frames) * pixels_worth_a_tile > whole_target(*frames.front()).area();
}

}  // namespace

void FrameJudge::clear_tiles(std::span<const Frame* const> frames, bool with_colour) {
    const bool at_once = fill_much_of_target(frames);
    for (const Frame* frame : frames.first(at_once ? 1 : frames.size())) {
        painter_.limit_to(at_once ? whole_target(*frame) : frame->area);
        const std::array<float, 4> nothing{};
        if (with_colour) glClearBufferfv(GL_COLOR, 0, nothing.data());
        painter_.clear_depth();
    }
}

// Black leaves red and white leaves blue; green is on wherever white was the last to pass.
//
// With black first and white only where it is strictly nearer, a tile that is all red and green is proven
// clean. With white first, as in any other frame, blue shows what white covers, and so tells a fight from a
// hole.
//
// A change of state costs llvmpipe as much as a draw. So a blend keeps the marks, not a colour mask, and the
// quick look has one depth test for both objects. It loses black that lies at the cleared depth, and is
// therefore only for the farthest pass, where that shows as a hole.
void FrameJudge::draw_tile(const Frame& frame, Look look, std::size_t pass) {
    const bool black_first = look != Look::white_first;
    std::array objects{frame.black(), frame.white()};
    objects[0].colour = {1, 0, 0, 1};
    objects[1].colour = {0, 1, 1, 1};
    if (!black_first) std::swap(objects[0], objects[1]);
    const bool quick = look == Look::black_first_quickly && pass + 1 == painter_.mapping().passes.size();
    const std::array ties{!quick, !black_first};
    const std::array touching{painter_.touches(objects[0], pass), painter_.touches(objects[1], pass)};
    painter_.limit_to(frame.area);
    if (touching[0] && touching[1] && ties[0] == ties[1]) {
        painter_.let_ties_through(ties[0]);
        painter_.draw_both(frame.camera, objects[0], objects[1], pass);
        return;
    }
    for (std::size_t i = 0; i < 2; ++i) {
        if (!touching[i]) continue;
        painter_.let_ties_through(ties[i]);
        painter_.draw(frame.camera, objects[i], pass);
    }
}

void FrameJudge::draw_tiles(std::span<const Frame* const> frames, Look look) {
    painter_.begin(frames.front()->area, true);
    clear_tiles(frames, true);
    glEnable(GL_BLEND);
    glBlendColor(1, 0, 1, 0);
    glBlendFunc(GL_ONE, GL_CONSTANT_COLOR);
    std::size_t drawn = 0;
    for (std::size_t pass = painter_.mapping().passes.size(); pass-- > 0;) {
        bool needs_clear = drawn > 0 && painter_.mapping().split == Split::layers;
        for (const Frame* frame : frames) {
            if (!painter_.touches(frame->black(), pass) && !painter_.touches(frame->white(), pass)) continue;
            if (std::exchange(needs_clear, false)) clear_tiles(frames, false);
            draw_tile(*frame, look, pass);
            if (++drawn % frames_between_checks == 0) check_gl("drawing views");
            if (painter_.device().software && drawn % frames_between_flushes == 0) glFlush();
        }
    }
}

std::vector<FrameJudge::TileMasks> FrameJudge::read_tiles(std::span<const Frame* const> frames, Look look) {
    if (frames.empty()) return {};
    draw_tiles(frames, look);
    frames_drawn_ += std::ssize(frames);
    const Rect target = whole_target(*frames.front());
    const bool at_once = fill_much_of_target(frames);
    painter_.limit_to(target);
    Image& image = at_once ? whole_image_ : image_;
    if (at_once) painter_.read(target, image);
    std::vector<TileMasks> all;
    for (const Frame* frame : frames) {
        const Rect& area = frame->area;
        if (!at_once) painter_.read(area, image);
        TileMasks masks;
        for (int y = 0; y < area.height; ++y) {
            const Pixel* row = at_once ? &image.at(area.x, area.y + y) : &image.at(0, y);
            for (int x = 0; x < area.width; ++x) {
                masks.all |= bit_of(x, y);
                if (row[x].r != 255) masks.without_black |= bit_of(x, y);
                if (row[x].g != 255) masks.not_white |= bit_of(x, y);
                if (row[x].b != 255) masks.without_white |= bit_of(x, y);
            }
        }
        all.push_back(masks);
    }
    return all;
}

void FrameJudge::judge_apart(std::span<const Frame* const> frames, Cover cover,
                             std::vector<Verdict>& verdicts) {
    const bool partial = cover == Cover::any_pixel;
    std::vector<TileMasks> proofs =
        read_tiles(frames, partial ? Look::black_first : Look::black_first_quickly);
    const auto frames_where = [&](const auto& wanted) {
        std::vector<const Frame*> found;
        for (std::size_t i = 0; i < frames.size(); ++i) {
            if (wanted(proofs[i])) found.push_back(frames[i]);
        }
        return found;
    };
    const auto may_have_lost_black = [&](const TileMasks& proof) {
        return !partial && proof.without_black != 0;
    };
    const std::vector<TileMasks> retries = read_tiles(frames_where(may_have_lost_black), Look::black_first);
    auto retry = retries.begin();
    for (TileMasks& proof : proofs) {
        if (may_have_lost_black(proof)) proof = *retry++;
    }
    const auto is_suspect = [&](const TileMasks& proof) {
        return (proof.not_white & (partial ? ~proof.without_black : proof.all)) != 0;
    };
    const std::vector<TileMasks> second_looks = read_tiles(frames_where(is_suspect), Look::white_first);
    auto second_look = second_looks.begin();
    for (const TileMasks& proof : proofs) {
        const TileMasks seen = is_suspect(proof) ? *second_look++ : TileMasks{};
        if ((seen.not_white & ~seen.without_white) != 0) {
            verdicts.push_back(Verdict::fight);
        } else if (partial) {
            verdicts.push_back((proof.not_white | proof.without_black) != proof.all ? Verdict::clean
                                                                                    : Verdict::black_missing);
        } else {
            verdicts.push_back(seen.without_white != 0    ? Verdict::white_missing
                               : proof.without_black != 0 ? Verdict::black_missing
                                                          : Verdict::clean);
        }
    }
}

std::vector<Verdict> FrameJudge::by_tiles(std::span<const Frame> frames, Cover cover) {
    std::vector<Verdict> verdicts;
    if (frames.empty()) return verdicts;
    const Size size = frames.front().camera.viewport;
    // With a border of spare tiles, so that every tile has eight neighbours.
    const long across = size.width / tile_side + 3;
    std::vector<bool> taken(static_cast<std::size_t>(across * (size.height / tile_side + 3)));
    // Under multisampling, llvmpipe 22.3 lets samples just outside the scissor through, so tiles keep apart.
    const long spare = multisampled_ ? 1 : 0;
    std::vector<const Frame*> apart;
    for (const Frame& frame : frames) {
        const long tile = (frame.area.y / tile_side + 1) * across + frame.area.x / tile_side + 1;
        if (taken[static_cast<std::size_t>(tile)]) {
            judge_apart(std::exchange(apart, {}), cover, verdicts);
            std::fill(taken.begin(), taken.end(), false);
        }
        for (long y = -spare; y <= spare; ++y)
            std::fill_n(taken.begin() + tile + y * across - spare, 2 * spare + 1, true);
        apart.push_back(&frame);
    }
    judge_apart(apart, cover, verdicts);
    return verdicts;
}

}  // namespace mts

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
constexpr std::size_t draws_between_checks = 512;
// llvmpipe queues 33 KB for each draw. Of 8, 20, 50 and 200, this kept it in the cache best, and saved a
// quarter.
constexpr std::size_t draws_between_flushes = 50;

constexpr std::uint64_t bit_of(int x, int y) { return std::uint64_t{1} << (y * tile_side + x); }

}  // namespace

// Black leaves red and white leaves blue; green is on wherever white was the last to pass.
//
// With black first and white only where it is strictly nearer, a tile that is all red and green is proven
// clean. With white first, as in any other frame, blue shows what white covers, and so tells a fight from a
// hole.
void FrameJudge::draw_tiles(std::span<const Frame* const> frames, bool black_first, bool whole_target) {
    const Size size = frames.front()->camera.viewport;
    const auto clear = [&](bool colour) {
        const std::array<float, 4> nothing{};
        glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
        for (const Frame* frame : frames.first(whole_target ? 1 : frames.size())) {
            painter_.limit_to(whole_target ? Rect{0, 0, size.width, size.height} : frame->area);
            if (colour) glClearBufferfv(GL_COLOR, 0, nothing.data());
            painter_.clear_depth();
        }
    };
    painter_.begin(frames.front()->area, true);
    clear(true);
    bool drawn = false;
    for (std::size_t pass = painter_.mapping().passes.size(); pass-- > 0;) {
        bool needs_clear = drawn && painter_.mapping().split == Split::layers;
        for (const bool black : {black_first, !black_first}) {
            std::size_t draws = 0;
            for (const Frame* frame : frames) {
                Object object = black ? frame->black() : frame->white();
                if (!painter_.touches(object, pass)) continue;
                if (std::exchange(needs_clear, false)) clear(false);
                if (draws++ % draws_between_checks == 0) {
                    check_gl("drawing views");
                    glColorMask(black, GL_TRUE, !black, GL_TRUE);
                    painter_.let_ties_through(black || !black_first);
                }
                if (painter_.device().software && draws % draws_between_flushes == 0) glFlush();
                object.colour = black ? glm::vec4(1, 0, 0, 1) : glm::vec4(0, 1, 1, 1);
                painter_.limit_to(frame->area);
                painter_.draw(frame->camera, object, pass);
                drawn = true;
            }
        }
    }
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}

std::vector<FrameJudge::TileMasks> FrameJudge::read_tiles(std::span<const Frame* const> frames,
                                                          bool black_first) {
    if (frames.empty()) return {};
    const Size size = frames.front()->camera.viewport;
    const Rect target{0, 0, size.width, size.height};
    const bool whole_target = std::ssize(frames) * pixels_worth_a_tile > target.area();
    draw_tiles(frames, black_first, whole_target);
    frames_drawn_ += std::ssize(frames);
    painter_.limit_to(target);
    Image& image = whole_target ? whole_image_ : image_;
    if (whole_target) painter_.read(target, image);
    std::vector<TileMasks> all;
    for (const Frame* frame : frames) {
        const Rect& area = frame->area;
        if (!whole_target) painter_.read(area, image);
        TileMasks& masks = all.emplace_back();
        for (int y = 0; y < area.height; ++y) {
            for (int x = 0; x < area.width; ++x) {
                const Pixel& pixel = whole_target ? image.at(area.x + x, area.y + y) : image.at(x, y);
                masks.all |= bit_of(x, y);
                if (pixel.r != 255) masks.without_black |= bit_of(x, y);
                if (pixel.g != 255) masks.not_white |= bit_of(x, y);
                if (pixel.b != 255) masks.without_white |= bit_of(x, y);
            }
        }
    }
    return all;
}

void FrameJudge::judge_apart(std::span<const Frame* const> frames, Cover cover,
                             std::vector<Verdict>& verdicts) {
    const bool partial = cover == Cover::any_pixel;
    const auto is_suspect = [&](const TileMasks& proof) {
        return (proof.not_white & (partial ? ~proof.without_black : proof.all)) != 0;
    };
    const std::vector<TileMasks> proofs = read_tiles(frames, true);
    std::vector<const Frame*> suspects;
    for (std::size_t i = 0; i < frames.size(); ++i) {
        if (is_suspect(proofs[i])) suspects.push_back(frames[i]);
    }
    const std::vector<TileMasks> second_looks = read_tiles(suspects, false);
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

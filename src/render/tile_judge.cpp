#include "render/judges.hpp"

#include <algorithm>
#include <utility>

#include "gl/calls.hpp"
#include "gl/waiting.hpp"

namespace mts {
namespace {

// With fewer tiles than one to this many pixels, clearing and reading each alone is quicker on llvmpipe.
constexpr long pixels_worth_a_tile = 6000;

constexpr std::size_t tiles_between_checks = 256;
constexpr std::size_t tiles_between_flushes = 50;

// A GPU draws this many tiles in about the time of a wait, so it takes both looks before it knows which tiles
// need the second.
constexpr std::size_t views_worth_a_wait = 2048;

// 256 MB of pixels may be on their way from a GPU at a time.
constexpr long max_pixels_per_wait = 64L << 20;

}  // namespace

TileJudge::TileJudge(Gpu& gpu, const Setup& setup, const FrameSource& source)
    : painter_(gpu, setup), source_(source), viewport_(setup.view_size()), multisampled_(setup.samples > 1) {}

void TileJudge::Tile::take_pixels(const Pixel* first, int row_length) {
    for (int y = 0; y < frame->area.height; ++y, first += row_length) {
        for (int x = 0; x < frame->area.width; ++x) {
            const std::uint64_t bit = std::uint64_t{1} << (y * tile_side + x);
            all |= bit;
            if (first[x].r != 255) without_black |= bit;
            if (first[x].g != 255) not_white |= bit;
            if (first[x].b != 255) without_white |= bit;
        }
    }
}

std::vector<TileJudge::Page> TileJudge::split_into_pages(std::span<Tile> tiles) const {
    // With a border of spare tiles, so that every tile has eight neighbours.
    const long across = viewport_.width / tile_side + 3;
    std::vector<bool> taken(static_cast<std::size_t>(across * (viewport_.height / tile_side + 3)));
    // Under multisampling, llvmpipe 22.3 lets samples just outside the scissor through, so tiles keep apart.
    const long spare = multisampled_ ? 1 : 0;
    std::vector<Page> pages;
    for (Tile& tile : tiles) {
        const Rect& area = tile.frame->area;
        const long place = (area.y / tile_side + 1) * across + area.x / tile_side + 1;
        if (pages.empty() || taken[static_cast<std::size_t>(place)]) {
            pages.emplace_back(&tile, 0);
            std::fill(taken.begin(), taken.end(), false);
        }
        for (long y = -spare; y <= spare; ++y)
            std::fill_n(taken.begin() + place + y * across - spare, 2 * spare + 1, true);
        pages.back() = {pages.back().data(), &tile + 1};
    }
    return pages;
}

bool TileJudge::fills_much_of_target(Page page) const {
    return std::ssize(page) * pixels_worth_a_tile > whole_target().area();
}

void TileJudge::clear(Page page, bool with_colour) {
    // A GPU clears a whole target quickest. Zink on SwiftShader gets many small clears in a row wrong.
    const bool at_once = !painter_.device().software || fills_much_of_target(page);
    for (const Tile& tile : page.first(at_once ? 1 : page.size())) {
        painter_.limit_to(at_once ? whole_target() : tile.frame->area);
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
// A change of state costs llvmpipe as much as a draw. So a blend keeps the marks, not a colour mask. And one
// draw of black, white and black again, with ties let through, leaves the same marks as two depth tests.
void TileJudge::draw(const Tile& tile, std::size_t pass, std::array<bool, 2> touching) {
    const Frame& frame = *tile.frame;
    std::array objects = frame.objects;
    objects[0].colour = {0, 1, 1, 1};
    objects[1].colour = {1, 0, 0, 1};
    const bool black_first = tile.look == Look::black_first;
    if (black_first) {
        std::swap(objects[0], objects[1]);
        std::swap(touching[0], touching[1]);
    }
    painter_.limit_to(frame.area);
    if (touching[0] && touching[1] && painter_.can_join(objects)) {
        painter_.let_ties_through(true);
        return painter_.draw_joined(frame.camera, objects, pass, black_first);
    }
    for (std::size_t i = 0; i < 2; ++i) {
        if (!touching[i]) continue;
        painter_.let_ties_through(i == 0 || !black_first);
        painter_.draw(frame.camera, objects[i], pass);
    }
}

void TileJudge::draw(Page page) {
    painter_.begin(page.front().frame->area, true);
    clear(page, true);
    glEnable(GL_BLEND);
    glBlendColor(1, 0, 1, 0);
    glBlendFunc(GL_ONE, GL_CONSTANT_COLOR);
    std::size_t drawn = 0;
    for (std::size_t pass = painter_.mapping().passes.size(); pass-- > 0;) {
        bool needs_clear = drawn > 0 && painter_.mapping().split == Split::layers;
        for (const Tile& tile : page) {
            const std::array touching{painter_.touches(tile.frame->white(), pass),
                                      painter_.touches(tile.frame->black(), pass)};
            if (!touching[0] && !touching[1]) continue;
            if (std::exchange(needs_clear, false)) clear(page, false);
            draw(tile, pass, touching);
            if (++drawn % tiles_between_checks == 0) check_gl("drawing views");
            painter_.flush_now_and_then(drawn, tiles_between_flushes);
        }
    }
    painter_.limit_to(whole_target());
    frames_drawn_ += std::ssize(page);
}

void TileJudge::take_whole_target(Page page) {
    for (Tile& tile : page)
        tile.take_pixels(&whole_image_.at(tile.frame->area.x, tile.frame->area.y), viewport_.width);
}

// A software renderer has nothing to wait for, and a buffer in between would only cost time and memory.
void TileJudge::read_at_once(Page page) {
    if (fills_much_of_target(page)) {
        painter_.read(whole_target(), whole_image_);
        return take_whole_target(page);
    }
    Image image;
    for (Tile& tile : page) {
        painter_.read(tile.frame->area, image);
        tile.take_pixels(image.pixels.data(), image.width);
    }
}

void TileJudge::read_after_one_wait(std::span<const Page> pages) {
    std::vector<Buffer> buffers;
    long pixels_on_the_way = 0;
    for (const Page page : pages) {
        std::vector<Rect> areas;
        for (const Tile& tile : page) areas.push_back(tile.frame->area);
        if (fills_much_of_target(page)) areas = {whole_target()};
        for (const Rect& area : areas) pixels_on_the_way += area.area();
        draw(page);
        buffers.push_back(painter_.target().start_reading(areas));
        if (pixels_on_the_way > max_pixels_per_wait) break;
    }
    await_device();  // others may draw meanwhile, so no GL state survives it
    for (std::size_t i = 0; i < buffers.size(); ++i) {
        if (fills_much_of_target(pages[i])) {
            if (whole_image_.pixels.empty()) whole_image_ = Image(viewport_.width, viewport_.height);
            Target::finish_reading(buffers[i], whole_image_.pixels);
            take_whole_target(pages[i]);
            continue;
        }
        std::vector<Pixel> pixels;
        for (const Tile& tile : pages[i])
            pixels.resize(pixels.size() + static_cast<std::size_t>(tile.frame->area.area()));
        Target::finish_reading(buffers[i], pixels);
        const Pixel* next = pixels.data();
        for (Tile& tile : pages[i]) {
            tile.take_pixels(next, tile.frame->area.width);
            next += tile.frame->area.area();
        }
    }
    if (buffers.size() < pages.size()) read_after_one_wait(pages.subspan(buffers.size()));
}

void TileJudge::look_at(std::vector<Tile>& tiles) {
    const std::vector<Page> pages = split_into_pages(tiles);
    if (!painter_.device().software && !pages.empty()) return read_after_one_wait(pages);
    for (const Page page : pages) {
        draw(page);
        read_at_once(page);
    }
}

std::vector<Verdict> TileJudge::judge(std::span<const View> views) {
    const bool partial = source_.area() == Area::part_of_tile;
    const bool both_looks_at_once = !painter_.device().software && views.size() <= views_worth_a_wait;
    std::vector<Frame> frames;
    frames.reserve(views.size());
    std::vector<Tile> proofs;
    for (const View& view : views)
        proofs.push_back({&frames.emplace_back(source_.frame(view)), Look::black_first});
    for (std::size_t i = 0; both_looks_at_once && i < frames.size(); ++i)
        proofs.push_back({&frames[i], Look::white_first});
    look_at(proofs);
    std::vector<Tile> second_looks(proofs.begin() + std::ssize(frames), proofs.end());
    proofs.resize(frames.size());

    const auto is_suspect = [&](const Tile& proof) {
        return (proof.not_white & (partial ? ~proof.without_black : proof.all)) != 0;
    };
    if (!both_looks_at_once) {
        std::vector<Tile> suspects;
        for (const Tile& proof : proofs) {
            if (is_suspect(proof)) suspects.push_back({proof.frame, Look::white_first});
        }
        look_at(suspects);
        second_looks.resize(frames.size());
        for (const Tile& tile : suspects)
            second_looks[static_cast<std::size_t>(tile.frame - frames.data())] = tile;
    }

    std::vector<Verdict> verdicts;
    for (std::size_t i = 0; i < frames.size(); ++i) {
        const Tile& proof = proofs[i];
        const Tile seen = is_suspect(proof) ? second_looks[i] : Tile{};
        verdicts.push_back(verdict_of(
            source_.area(), [&] { return (seen.not_white & ~seen.without_white) != 0; },
            [&] { return (proof.not_white | proof.without_black) != proof.all; },
            [&] { return seen.without_white == 0; }, [&] { return proof.without_black == 0; }));
    }
    return verdicts;
}

}  // namespace mts

// Many small frames at once. The errors belong to triangles and not to pixels, so each frame needs only a
// tile of the screen, and one clear and one readback serve thousands of them.
#pragma once

#include <span>
#include <vector>

#include "render/painter.hpp"
#include "search/judge.hpp"

namespace mts {

// Its verdicts are those of readback.
class TileJudge final : public Judge {
public:
    TileJudge(Gpu& gpu, const Setup& setup, const FrameSource& source);

    std::vector<Verdict> judge(std::span<const View> views) override;
    long long frames_drawn() const override { return frames_drawn_; }

private:
    // The order of a tile's two draws.
    enum class Look { white_first, black_first };

    // One look at a frame, and then a bit for each of its pixels.
    struct Tile {
        const Frame* frame;
        Look look;
        std::uint64_t without_black = 0;
        std::uint64_t without_white = 0;
        std::uint64_t not_white = 0;  // in the end
        std::uint64_t all = 0;

        void take_pixels(const Pixel* first, int row_length);
    };

    // Tiles that can be drawn together, since they share no pixel.
    using Page = std::span<Tile>;

    std::vector<Page> split_into_pages(std::span<Tile> tiles) const;
    Rect whole_target() const { return {0, 0, viewport_.width, viewport_.height}; }
    bool fills_much_of_target(Page page) const;
    void clear(Page page, bool with_colour);
    void draw(const Tile& tile, std::size_t pass, std::array<bool, 2> touching);
    void draw(Page page);
    void take_whole_target(Page page);
    void read_at_once(Page page);
    void read_after_one_wait(std::span<const Page> pages);
    void look_at(std::vector<Tile>& tiles);

    Painter painter_;
    const FrameSource& source_;
    Size viewport_;
    bool multisampled_;
    Image whole_image_;
    long long frames_drawn_ = 0;
};

}  // namespace mts

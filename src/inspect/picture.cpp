#include "inspect/picture.hpp"

#include <algorithm>

namespace mts {
namespace {

// So that both geometries' pictures are of a size.
constexpr int paper_kernel = 200;
constexpr Pixel uncovered{128, 128, 128};
constexpr Pixel outline{255, 60, 40};

}  // namespace

Image surroundings_of(FrameReader& judge, Frame frame, int side) {
    Rect judged = frame.area;
    const int surround = side / 2;
    const Size size = frame.camera.viewport;
    const Size shown{std::min(side, size.width), std::min(side, size.height)};
    frame.area = {std::clamp(judged.x - surround, 0, size.width - shown.width),
                  std::clamp(judged.y - surround, 0, size.height - shown.height), shown.width, shown.height};
    judged.x -= frame.area.x;
    judged.y -= frame.area.y;
    Image image = judge.picture(frame);
    const Image& white = judge.white_alone(frame);
    for (int y = 0; y < image.height; ++y) {
        for (int x = 0; x < image.width; ++x) {
            const int outside = std::max({judged.x - x, x - judged.x - judged.width + 1, judged.y - y,
                                          y - judged.y - judged.height + 1});
            if (white.at(x, y).g < 255 && image.at(x, y) != background) image.at(x, y) = uncovered;
            if (outside == 3) image.at(x, y) = outline;
        }
    }
    return image;
}

Image enlarged(const Image& image, int times) {
    Image large(image.width * times, image.height * times);
    for (int y = 0; y < large.height; ++y) {
        for (int x = 0; x < large.width; ++x) large.at(x, y) = image.at(x / times, y / times);
    }
    return large;
}

Image draw_replay(Renderer& renderer, const Replay& replay) {
    const auto reader = renderer.make_reader(replay.setup);
    const auto geometry = make_geometry(replay.setup);
    const Frame frame = geometry->frame(replay.view);
    return geometry->is_sampled() ? surroundings_of(*reader, frame, paper_kernel) : reader->picture(frame);
}

}  // namespace mts

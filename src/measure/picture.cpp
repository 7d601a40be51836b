#include "measure/picture.hpp"

#include <algorithm>

#include "measure/test_scene.hpp"

namespace mts {
namespace {

// Half of the paper's kernel, so that both geometries' pictures are of a size.
constexpr int surround = 100;
constexpr Pixel uncovered{128, 128, 128};
constexpr Pixel outline{255, 60, 40};

}  // namespace

Image picture_of(TestScene& scene, const View& view) {
    Frame frame = scene.frame(view);
    Rect judged = frame.area;
    if (!scene.setup().on_surfaces()) return scene.frames().picture(frame);
    const Size size = frame.camera.viewport;
    const Size shown{std::min(2 * surround, size.width), std::min(2 * surround, size.height)};
    frame.area = {std::clamp(judged.x - surround, 0, size.width - shown.width),
                  std::clamp(judged.y - surround, 0, size.height - shown.height), shown.width, shown.height};
    judged.x -= frame.area.x;
    judged.y -= frame.area.y;
    Image image = scene.frames().picture(frame);
    const Image& white = scene.frames().white_alone(frame);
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

Image draw_replay(Gpu& gpu, const Replay& replay) {
    TestScene scene(gpu, replay.setup);
    return picture_of(scene, replay.view);
}

}  // namespace mts

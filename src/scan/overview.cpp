#include "scan/overview.hpp"

#include <algorithm>

#include "render/painter.hpp"
#include "scene/shot.hpp"

namespace mts {
namespace {

constexpr int side = 640;
constexpr int supersampling = 2;
constexpr int shades = 24;
constexpr glm::vec3 paper{255, 255, 255};
constexpr glm::vec3 red{225, 30, 30};

// Towards the camera, so that the marks do not fight what they mark.
constexpr double lift = 0.004;

// How strongly a mark shows through whatever is in front of it.
constexpr float hidden_strength = 0.3F;
constexpr double ring_pixels = 7;

// One object for each level of grey, lit from over the viewer's shoulder.
std::vector<Object> shaded(const std::vector<glm::vec3>& corners, const glm::dmat4& placement) {
    const glm::vec3 light(glm::normalize(glm::dvec3(-0.35, 0.6, 0.72)) * glm::dmat3(placement));
    std::array<std::vector<glm::vec3>, shades> by_shade;
    for (std::size_t i = 0; i < corners.size(); i += 3) {
        const glm::vec3 normal = glm::cross(corners[i + 1] - corners[i], corners[i + 2] - corners[i]);
        const float lit = std::abs(glm::dot(normal, light)) / std::max(glm::length(normal), 1e-30F);
        auto& group = by_shade.at(static_cast<std::size_t>(std::min(lit, 1.0F) * (shades - 1)));
        group.insert(group.end(), &corners[i], &corners[i] + 3);
    }
    std::vector<Object> objects;
    for (std::size_t i = 0; i < shades; ++i) {
        const float grey = 0.42F + 0.46F * static_cast<float>(i) / shades;
        if (!by_shade[i].empty())
            objects.push_back({placement, mesh_of_corners(std::move(by_shade[i])), {grey, grey, grey, 1}});
    }
    return objects;
}

Image without_blank_rows(const Image& image) {
    constexpr int margin = 16;
    const auto is_drawn = [](const Pixel& pixel) { return pixel != Pixel{255, 255, 255}; };
    const auto before =
        std::find_if(image.pixels.begin(), image.pixels.end(), is_drawn) - image.pixels.begin();
    const auto after =
        std::find_if(image.pixels.rbegin(), image.pixels.rend(), is_drawn) - image.pixels.rbegin();
    const auto blank_rows = [&](std::ptrdiff_t pixels) {
        return std::clamp(static_cast<int>(pixels / image.width) - margin, 0, image.height / 2 - margin);
    };
    Image cut(image.width, image.height - blank_rows(before) - blank_rows(after));
    std::copy_n(&image.at(0, blank_rows(before)), cut.pixels.size(), cut.pixels.begin());
    return cut;
}

Setup flat_setup() {
    Setup setup = default_setup(GeometryKind::surfaces);
    setup.ortho = 2.05;
    setup.z_near = 0.5;
    setup.z_far = 3.5;
    setup.viewport = {side * supersampling, side * supersampling};
    return setup;
}

class Overview {
public:
    Overview(Gpu& gpu, const OverviewTask& task, const Setup& setup)
        : task_(task), camera_(make_camera(setup, setup)), painter_(gpu, setup) {}

    void draw(const glm::dvec3& degrees, int left, Image& into) {
        const glm::dmat4 placement = translation_matrix({0, 0, -2}) * rotation_matrix(degrees);
        std::vector<Object> objects = shaded(task_.corners, placement);
        std::vector<Object> marks;
        if (!task_.marked.empty())
            marks.push_back(
                {translation_matrix({0, 0, lift}) * placement, mesh_of_corners(task_.marked), {1, 0, 0, 1}});
        objects.insert(objects.end(), marks.begin(), marks.end());
        const Image model = paint(objects);
        const Image marks_alone = paint(marks);
        for (int y = 0; y < side; ++y) {
            for (int x = 0; x < side; ++x) into.at(left + x, y) = resolve(model, marks_alone, x, y);
        }
        for (const glm::vec3& pointer : task_.pointers) {
            const glm::dvec2 centre =
                project(camera_, placement * glm::dvec4(pointer, 1)) / double{supersampling};
            for (int step = 0; step < 64; ++step) {
                const glm::dvec2 on_ring =
                    centre + ring_pixels * glm::dvec2(std::cos(step * 0.1), std::sin(step * 0.1));
                const glm::ivec2 pixel = glm::clamp(glm::ivec2(on_ring), 0, side - 1);
                into.at(left + pixel.x, pixel.y) = to_pixel(red);
            }
        }
    }

private:
    static Pixel to_pixel(const glm::vec3& colour) {
        const glm::u8vec3 bytes(colour);
        return {bytes.r, bytes.g, bytes.b};
    }

    static Pixel resolve(const Image& model, const Image& marks, int x, int y) {
        glm::vec3 sum(0);
        for (int i = 0; i < supersampling * supersampling; ++i) {
            const std::size_t index =
                model.index(x * supersampling + i % supersampling, y * supersampling + i / supersampling);
            const Pixel& seen = model.pixels[index];
            const glm::vec3 colour = seen == background ? paper : seen.g == 0 ? red : glm::vec3(seen.g);
            sum += marks.pixels[index] == background ? colour : glm::mix(colour, red, hidden_strength);
        }
        return to_pixel(sum / float{supersampling * supersampling});
    }

    Image paint(std::span<const Object> objects) {
        const Rect all{0, 0, side * supersampling, side * supersampling};
        Image image;
        painter_.begin(all, true);
        painter_.paint(camera_, objects);
        painter_.read(all, image);
        return image;
    }

    const OverviewTask& task_;
    Camera camera_;
    Painter painter_;
};

}  // namespace

Image OverviewTask::run(Gpu& gpu) const {
    Image image(2 * side, side);
    Overview overview(gpu, *this, flat_setup());
    overview.draw({28, -35, 0}, 0, image);
    overview.draw({28, 145, 0}, side, image);
    return without_blank_rows(image);
}

}  // namespace mts

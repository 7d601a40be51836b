#include "scan_report/pictures.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "inspect/probe.hpp"
#include "platform/workers.hpp"
#include "render/judges.hpp"
#include "scan/flicker_log.hpp"

namespace mts {
namespace {

constexpr int close_up_side = 320;
// The picture is this many times as wide as the flicker would be as a square.
constexpr double surroundings = 6;
constexpr double min_shown_side = 320;  // in the view's pixels

constexpr glm::vec3 front_colour{150, 195, 255};
constexpr glm::vec3 back_colour{255, 225, 140};

constexpr std::string_view view_prefix = "view/";

Image draw_close_up(const World& world, const ExactView& view, const VisibilityBuffer& shown,
                    std::uint32_t front, std::uint32_t back, const std::vector<FlickerPixel>& pixels) {
    const Size viewport = view.camera().viewport;
    const glm::ivec2 centre = pixels.empty() ? glm::ivec2(viewport.width, viewport.height) / 2
                                             : glm::ivec2(densest_of(pixels).x, densest_of(pixels).y);
    const double largest = std::min(viewport.width, viewport.height);
    const double side =
        pixels.empty()
            ? largest
            : std::min(std::max(surroundings * std::sqrt(static_cast<double>(pixels.size())), min_shown_side),
                       largest);
    const glm::dvec2 corner = glm::clamp(glm::dvec2(centre) - side / 2, glm::dvec2(0),
                                         glm::dvec2(viewport.width, viewport.height) - side);
    const double scale = side / close_up_side;

    std::vector<bool> flickers(shown.solid.size());
    for (const FlickerPixel& pixel : pixels) flickers[shown.index(pixel.x, pixel.y)] = true;
    const auto colour_at = [&](const glm::ivec2& at) {
        if (!shown.holds(at.x, at.y)) return paper_colour;
        const std::size_t index = shown.index(at.x, at.y);
        const std::uint32_t face = shown.topmost()[index];
        if (flickers[index]) return flicker_colour;
        if (face == no_triangle) return paper_colour;
        const std::uint32_t part = world.piece_of(face).part;
        return (part == front  ? front_colour
                : part == back ? back_colour
                               : paper_colour) *
               brightness_of(world.triangles()[face], view);
    };
    Image picture(close_up_side, close_up_side);
    for (int y = 0; y < close_up_side; ++y) {
        for (int x = 0; x < close_up_side; ++x)
            picture.at(x, y) = to_pixel(colour_at(corner + (glm::dvec2(x, y) + 0.5) * scale));
    }
    return picture;
}

constexpr int picture_side = 320;
constexpr int poses_for_a_picture = 24;
constexpr double wanted_pixels = 130;
constexpr double wanted_overlap_pixels = 16;

double pixels_across(const Frame& frame, double distance) {
    return glm::length(glm::dmat3(frame.white().placement) * frame.white().mesh->extent) /
           (frame.camera.pixel_size() * (frame.camera.ortho ? 1 : distance));
}

Image close_up(GlFrameReader& judge, const Frame& frame, double distance) {
    const double pixels = pixels_across(frame, distance);
    const int zoom = pixels < 25 ? 8 : pixels < 50 ? 4 : 2;
    return enlarged(surroundings_of(judge, frame, picture_side / zoom), zoom);
}

// A fight shows best where black and white take turns.
long mottling(const Image& image) {
    long turns = 0;
    for (std::size_t i = 1; i < image.pixels.size(); ++i)
        turns += std::abs(image.pixels[i].g - image.pixels[i - 1].g) == 255 &&
                         image.pixels[i].r != image.pixels[i - 1].r
                     ? 1
                     : 0;
    return turns;
}

constexpr std::size_t max_faces_around = 20'000;

// The pair's triangles around a contact that are of the same two pieces, each in its mesh's own space.
std::array<std::vector<glm::vec3>, 2> faces_around(const World& world, const PartPair& pair,
                                                   const Contact& contact) {
    const auto normal_of = [&](const Contact& one) {
        return world.triangles()[one.front].normal * (one.behind ? -1.0 : 1.0);
    };
    const glm::dvec3 normal = normal_of(contact);
    std::vector<Contact> nearby{contact};
    // In nearly the same plane, so that nothing comes between them and the camera.
    std::ranges::copy_if(pair.contacts, std::back_inserter(nearby), [&](const Contact& other) {
        const glm::dvec3 way = other.visible_point - contact.visible_point;
        return &world.piece_of(other.front) == &world.piece_of(contact.front) &&
               &world.piece_of(other.back) == &world.piece_of(contact.back) &&
               glm::dot(normal_of(other), normal) > 0.99 &&
               std::abs(glm::dot(way, normal)) <= 0.02 * glm::length(way);
    });
    std::ranges::stable_sort(nearby, {}, [&](const Contact& other) {
        return glm::distance(other.visible_point, contact.visible_point);
    });
    nearby.resize(std::min(nearby.size(), max_faces_around));
    std::array<std::vector<glm::vec3>, 2> corners;
    std::set<std::uint32_t> taken;
    for (const Contact& other : nearby) {
        for (const std::size_t side : {0U, 1U}) {
            const std::uint32_t triangle = side == 0 ? other.front : other.back;
            if (taken.insert(triangle).second)
                std::ranges::copy(world.face(triangle).corners, std::back_inserter(corners[side]));
        }
    }
    return corners;
}

}  // namespace

Pixel to_pixel(const glm::vec3& colour) {
    const glm::u8vec3 bytes(colour);
    return {bytes.r, bytes.g, bytes.b};
}

float brightness_of(const Triangle& triangle, const ExactView& view) {
    const glm::dvec3 light = view.camera().orientation * glm::normalize(glm::dvec3(-0.35, 0.6, 0.72));
    return 0.42F + 0.46F * static_cast<float>(std::abs(glm::dot(triangle.normal, light)));
}

std::string PairInView::text() const {
    return fmt::format("{}{}/{}/{}", view_prefix, front, back, view.text());
}

std::optional<PairInView> PairInView::parse(std::string_view text) {
    if (!text.starts_with(view_prefix)) return std::nullopt;
    const Names words = split(text, '/');
    if (words.size() < 4) throw InputError("'{}' is not of the form view/PART/PART/VIEWPOINT", excerpt(text));
    const auto part = [&](std::size_t i) {
        return static_cast<std::uint32_t>(parse_integer(words[i], 0, 2'000'000'000));
    };
    return PairInView{part(1), part(2), OrbitCamera::parse(join({words.begin() + 3, words.end()}, "/"))};
}

std::vector<CloseUp> CloseUpTask::run(Gpu& gpu) const {
    const World world(model);
    ModelPainter painter(gpu, world, drawing);
    FlickerFinder finder(world, drawing);
    std::vector<CloseUp> close_ups(pairs.size());
    VisibilityBuffer shown;
    // Pairs often share their worst view.
    for (std::size_t first = 0; first < pairs.size(); ++first) {
        if (close_ups[first].picture.width > 0) continue;
        const ExactView view = painter.exact(pairs[first].view);
        painter.draw(pairs[first].view, shown);
        Flicker flicker = finder.find(view, shown);
        for (std::size_t i = first; i < pairs.size(); ++i) {
            if (pairs[i].view != pairs[first].view) continue;
            const std::vector<FlickerPixel>& pixels = flicker[in_order(pairs[i].front, pairs[i].back)];
            close_ups[i] = {static_cast<long>(pixels.size()),
                            draw_close_up(world, view, shown, pairs[i].front, pairs[i].back, pixels)};
        }
        heartbeat();
    }
    return close_ups;
}

FacesReplay FacesReplayTask::run(Gpu& gpu) const {
    GlFrameReader judge(gpu, setup);
    const FaceViews source(faces, setup, setup);
    const std::array more{more_front.empty() ? nullptr : mesh_of_corners(more_front),
                          more_back.empty() ? nullptr : mesh_of_corners(more_back)};
    const auto widened = [&](Frame frame) {
        for (std::size_t i = 0; i < 2; ++i) frame.objects[i].mesh = more[i] ? more[i] : frame.objects[i].mesh;
        return frame;
    };
    const Frame frame = source.frame(view);
    FacesReplay replay{judge.by_readback(frame, Area::part_of_tile) == Verdict::fight,
                       close_up(judge, widened(frame), view.distance)};
    if (!farthest_picture || setup.ortho > 0) return replay;

    const double in_full_view = view.distance * pixels_across(widened(frame), view.distance) / wanted_pixels;
    // A thin overlap needs a closer look than its parts do.
    const double overlap_in_view = source.width() / frame.camera.pixel_size() / wanted_overlap_pixels;
    const double distance =
        std::max(std::min({in_full_view, overlap_in_view, *farthest_picture}), view.distance);
    for (int pose = 0; pose < poses_for_a_picture; ++pose) {
        const Frame other = source.frame({distance, own_gap, pose});
        if (judge.by_readback(other, Area::part_of_tile) != Verdict::fight) continue;
        Image picture = close_up(judge, widened(other), distance);
        if (mottling(picture) >= mottling(replay.picture)) replay.picture = std::move(picture);
    }
    return replay;
}

FacesReplayTask replay_of(const ScanJob& job, const PartPair& pair, const PairGroup& group) {
    auto [front, back] = faces_around(job.world, pair, group.fighting());
    return {job.setup(),         faces_of(job.world, group.fighting()), *group.result.fight, front, back,
            job.range().distance};
}

}  // namespace mts

#include "scan_report/face_replay.hpp"

#include <algorithm>

#include "inspect/picture.hpp"
#include "render/gl_frame_reader.hpp"

namespace mts {
namespace {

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

#include "scan/face_tasks.hpp"

#include "core/error.hpp"
#include "measure/safe_gap.hpp"

namespace mts {
namespace {

// Half of the views close in on the place where the gap is narrowest.
constexpr double narrowest_share = 0.5;
constexpr int narrowest_octaves = 8;

Overlap overlap_of(const FacePair& faces) {
    const auto overlap = whole_overlap(Triangle(faces.front), Triangle(faces.back), faces.behind);
    if (!overlap) throw InputError("those triangles do not overlap; has the model changed?");
    return *overlap;
}

Object object_of(const Face& face, float shade) {
    return {face.transform, mesh_of_corners(face.corners), {shade, shade, shade, 1}, face.has_offset};
}

glm::dmat3 any_basis(Random& random, const glm::dvec3& normal) {
    const glm::dvec3 along = any_perpendicular(random, normal);
    return {along, glm::cross(normal, along), normal};
}

}  // namespace

FaceViews::FaceViews(const FacePair& faces, const SceneSetup& scene, const DepthSetup& depth)
    : camera_(make_camera(scene, depth)),
      mix_(camera_),
      max_tilt_(std::abs(scene.tilt)),
      overlap_(overlap_of(faces)),
      objects_{object_of(faces.front, 1), object_of(faces.back, 0)} {}

OverlapCorner FaceViews::draw_point(Random& random) const {
    const std::array shares{random.uniform(), random.uniform(), random.uniform()};
    const OverlapCorner anywhere = overlap_.at(shares[0], shares[1], shares[2]);
    const double way = random.fraction(narrowest_octaves);
    const bool sloped = overlap_.widest().gap > 1.5 * overlap_.narrowest().gap && !overlap_.coincident;
    return random.chance(narrowest_share) && sloped ? mix(overlap_.narrowest(), anywhere, way) : anywhere;
}

Frame FaceViews::frame(const View& view) const {
    const auto [distance, gap_share, pose] = view;
    Random random(static_cast<std::uint64_t>(pose));
    const Rect tile = mix_.tile_of(pose);
    const Rect middle{tile.x + tile.width / 2, tile.y + tile.height / 2, 1, 1};
    const Ray ray = camera_.ray(middle.x + 0.5, middle.y + 0.5);
    OverlapCorner aim = draw_point(random);
    // From any steeper, a ray through the front triangle would miss the back one.
    const double steepest = glm::degrees(std::atan2(overlap_.width, std::abs(aim.gap)));
    const glm::dvec3 normal = mix_.draw_normal(random, ray.direction, std::min(max_tilt_, steepest));

    const double pixel_length = mix_.pixel() * (camera_.ortho ? 1 : distance) * glm::length(ray.direction) /
                                -glm::dot(normal, ray.direction);
    const double gap_per_pixel = overlap_.coincident ? 0 : overlap_.slope * pixel_length;
    // An overlap that is narrower than that is judged all the same, or a finely divided one could never fail.
    if (const double lacking = pixels_from_crossing * gap_per_pixel - aim.gap;
        lacking > 0 && gap_per_pixel > 0) {
        const OverlapCorner farthest = mix(overlap_.widest(), overlap_.centre(), 0.2);
        if (farthest.gap > aim.gap)
            aim = mix(aim, farthest, std::min(lacking / (farthest.gap - aim.gap), 1.0));
    }
    const bool whole_tile = gap_per_pixel == 0 || aim.gap > tile_side * gap_per_pixel;

    Frame frame{camera_, objects_, whole_tile ? tile : middle};
    const double closer = (1 - gap_share) * std::max(overlap_.narrowest().gap, 0.0);
    frame.objects[1].placement[3] += glm::dvec4(overlap_.normal * closer, 0);
    const glm::dmat3 in_world = any_basis(random, overlap_.normal);
    frame.camera.orientation = in_world * glm::transpose(any_basis(random, normal));
    const glm::dvec3 eye = aim.point - frame.camera.orientation * (ray.origin + ray.direction * distance);
    frame.camera.position += eye;
    for (Object& object : frame.objects)
        object.placement = glm::dmat4(glm::transpose(frame.camera.orientation)) * translation_matrix(-eye) *
                           object.placement;
    return frame;
}

ScanLimits ScanLimitsTask::run(Renderer& renderer) const {
    try {
        renderer.require_as_asked(surfaces);
        TestScene scene(renderer, surfaces);
        const SafeGap safe = find_safe_gap(scene, {.from = range.nearest.value_or(surfaces.z_near),
                                                   .to = range.distance,
                                                   .sides_of_cracks = false,
                                                   .finds_settling = !range.nearest,
                                                   .must_be_drawn = false});
        return {safe.gap, renderer.bits_in_depth(surfaces).has_value(), safe.settled,
                safe.undrawn_up_to ? safe.reason : "", safe.disagreed};
    } catch (const Unsupported& lack) {
        throw EnvironmentError(
            "this set-up is not supported: {}. `mts devices` shows what each device can do", lack.what());
    }
}

FacesResult FacesTask::run(Renderer& renderer) const {
    try {
        const FacesInTurn source(faces, setup, setup);
        Sampler sampler = sampler_for(setup, range.nearest.value_or(setup.z_near), range.distance);
        // Under an orthographic camera, precision is much the same at all distances, so six octaves will do.
        if (setup.ortho > 0)
            sampler.origin = sampler.nearest -
                             std::max((sampler.farthest - sampler.nearest) / 64, float_step(sampler.nearest));
        const auto readback = renderer.make_judge(setup, source, Judging::readback);
        const auto quick =
            renderer.has_quick_judge() ? renderer.make_judge(setup, source, Judging::fast) : nullptr;
        PlantedViews planted = planted_views(setup, sampler.farthest);
        planted.fight.gap = -own_gap;
        planted.hole.gap = own_gap;
        DistanceResult found;
        const bool disagreed =
            is_overruled(quick ? *quick : *readback, *readback, planted, [&](Judge& judge) {
                found = find_safe_distance(sampler, setup.views, ends_at_first_fight, judge);
                return found.nearest_fight ? std::vector{*found.nearest_fight} : std::vector<View>{};
            });
        if (!found.nearest_fight && !found.safe_to)
            return {Status::clipped, "too few views show both faces", {}, {}, disagreed};
        return {Status::ok, "", found.safe_to == sampler.farthest ? range.distance : found.safe_to,
                found.nearest_fight, disagreed};
    } catch (const Unsupported& lack) {
        return {Status::unsupported, lack.what(), {}, {}};
    }
}

}  // namespace mts

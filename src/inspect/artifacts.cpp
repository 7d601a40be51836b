#include <algorithm>
#include <optional>

#include <glm/geometric.hpp>

#include "core/error.hpp"
#include "inspect/side_effects.hpp"
#include "measure/point.hpp"
#include "platform/workers.hpp"
#include "render/painter.hpp"

namespace mts {
namespace {

// A translucent object is alone in its scene, so it lies straight over the background.
glm::vec3 colour_of(const Object* object) {
    const glm::vec3 behind(background.r, background.g, background.b);
    return object == nullptr
               ? behind
               : glm::vec3(object->colour) * (255 * object->colour.a) + behind * (1 - object->colour.a);
}

Pixel shaded_pixel(const glm::vec3& colour) {
    const auto channel = [](float value) { return static_cast<std::uint8_t>(std::lround(value)); };
    return {channel(colour.r), channel(colour.g), channel(colour.b)};
}

// Within the rounding of an 8-bit blend.
bool alike(const Pixel& a, const Pixel& b) {
    return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b)}) <= 2;
}

bool on_edge(const Image& exact, int x, int y) {
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, exact.height - 1); ++row) {
        for (int column = std::max(x - 1, 0); column <= std::min(x + 1, exact.width - 1); ++column) {
            if (exact.at(column, row) != exact.at(x, y)) return true;
        }
    }
    return false;
}

struct Coverage {
    double share;  // of the pixel, that the object at its centre covers
    Pixel mixed;
    Pixel other;
};

Coverage cover(const RayCaster& caster, int x, int y) {
    constexpr int side = 8;
    const Object* own = caster.nearest(x + 0.5, y + 0.5);
    Coverage coverage{0, {}, {}};
    glm::vec3 sum(0);
    for (int row = 0; row < side; ++row) {
        for (int column = 0; column < side; ++column) {
            const Object* hit = caster.nearest(x + (column + 0.5) / side, y + (row + 0.5) / side);
            sum += colour_of(hit);
            if (hit == own) {
                coverage.share += 1.0 / (side * side);
            } else {
                coverage.other = shaded_pixel(colour_of(hit));
            }
        }
    }
    coverage.mixed = shaded_pixel(sum / static_cast<float>(side * side));
    return coverage;
}

// Empty if the pixel is not judged.
std::optional<bool> is_unsmoothed(const RayCaster& caster, int x, int y, CheckedFrame& frame) {
    const Coverage coverage = cover(caster, x, y);
    const Pixel own = std::exchange(frame.expected.at(x, y), coverage.mixed);
    // With less than 30% on one side, four samples may all fall on the other.
    if (coverage.share < 0.3 || coverage.share > 0.7) return std::nullopt;
    return alike(frame.rendered.at(x, y), own) || alike(frame.rendered.at(x, y), coverage.other);
}

// How far the driver puts a vertex from where it belongs, at worst, in pixels.
double shake_of(Gpu& gpu, const Setup& setup, const Shot& shot) {
    Painter painter(gpu, setup, {.capture = true});
    painter.begin({0, 0, 1, 1}, true);
    const glm::dvec2 size(shot.camera.viewport.width, shot.camera.viewport.height);
    double worst = 0;
    for (const Object& object : shot.objects) {
        const std::vector<glm::vec4> positions = painter.clip_positions(shot.camera, {&object, 1});
        const std::vector<glm::vec3>& corners = object.mesh->positions;
        for (std::size_t i = 0; i < corners.size(); ++i) {
            if (!(positions[i].w > 0)) return HUGE_VAL;
            const glm::dvec2 drawn =
                (glm::dvec2(positions[i]) / static_cast<double>(positions[i].w) + 1.0) * size / 2.0;
            worst = std::max(
                worst,
                glm::distance(drawn, project(shot.camera, object.placement * glm::dvec4(corners[i], 1))));
        }
    }
    return worst;
}

void measure_frames(Gpu& gpu, const ArtifactCase& item, std::vector<Image>* pictures, Artifact& artifact) {
    bool jitter = item.scene().shots == jitter_shots;
    const Shots shots = item.shots();
    std::optional<CheckedFrame> worst;
    int wrong_frames = 0;
    double shake = 0;
    bool anything_in_view = false;
    for (const Shot& shot : shots) {
        CheckedFrame frame = render_artifact(gpu, item, shot);
        wrong_frames += frame.wrong > 0 ? 1 : 0;
        for (const Pixel& pixel : frame.expected.pixels)
            anything_in_view = anything_in_view || pixel != background;
        if (!worst || frame.wrong > worst->wrong) worst = std::move(frame);
        try {
            if (jitter) shake = std::max(shake, shake_of(gpu, item.setup, shot));
        } catch (const Unsupported& lack) {
            jitter = false;
            artifact.reason = fmt::format("the shake was not measured: {}", lack.what());
        }
    }
    if (!anything_in_view || worst->judged == 0) {
        artifact.status = Status::clipped;
        artifact.reason = "with this camera and clip range, there is nothing in view to judge";
        return;
    }
    artifact.wrong_pixels = worst->wrong;
    artifact.pixels = worst->judged;
    artifact.frames = std::ssize(shots);
    artifact.wrong_frames = wrong_frames;
    if (jitter && std::isfinite(shake)) artifact.shake_pixels = shake;
    if (!std::isfinite(shake))
        artifact.reason = "rounding throws a vertex behind the camera, so its shake has no size";
    if (pictures != nullptr) *pictures = {worst->rendered, worst->expected, worst->difference};
}

}  // namespace

CheckedFrame check_pixels(Image rendered, const Shot& shot, const DepthSpan& clip, PixelRule rule) {
    const RayCaster caster(shot, clip);
    Image exact(rendered.width, rendered.height);
    for (int y = 0; y < exact.height; ++y) {
        for (int x = 0; x < exact.width; ++x)
            exact.at(x, y) = shaded_pixel(colour_of(caster.nearest(x + 0.5, y + 0.5)));
        heartbeat();
    }
    CheckedFrame frame{std::move(rendered), exact, Image(exact.width, exact.height)};
    for (int y = 0; y < exact.height; ++y) {
        for (int x = 0; x < exact.width; ++x) {
            std::optional<bool> wrong;
            const bool edge = on_edge(exact, x, y);
            if (rule == PixelRule::colour && !edge) wrong = !alike(frame.rendered.at(x, y), exact.at(x, y));
            if (rule == PixelRule::smoothing && edge) wrong = is_unsmoothed(caster, x, y, frame);
            frame.judged += wrong ? 1 : 0;
            frame.wrong += wrong.value_or(false) ? 1 : 0;
            frame.difference.at(x, y) = !wrong ? Pixel{80, 80, 80} : *wrong ? Pixel{255, 255, 255} : Pixel{};
        }
    }
    return frame;
}

const std::vector<ArtifactScene>& artifact_scenes() {
    static const std::vector<ArtifactScene> all = {
        {"interpolation", "fine tiles just above and below a coarse, slanted ground", interpolation_shots,
         100},
        {"behind-camera", "a long road whose near end passes behind the eye", behind_camera_shots, 100},
        {"seam", "cracks where a slope crosses a layer boundary", seam_shots, 0},
        {"blend", "a translucent slope, blended twice where layers overlap", blend_shots, 0},
        {"jitter", "vertices that shake as the camera moves, far from the origin", jitter_shots, 1},
        {"msaa", "an intersection that loses its anti-aliasing under gl_FragDepth", intersection_shots, 10,
         PixelRule::smoothing}};
    return all;
}

Names artifact_scene_names() {
    Names names;
    for (const ArtifactScene& scene : artifact_scenes()) names.push_back(scene.name);
    return names;
}

const ArtifactScene& find_artifact_scene(std::string_view name) {
    return artifact_scenes()[parse_name("scene", name, artifact_scene_names())];
}

ArtifactCase artifact_case(const ArtifactScene& scene, const Setup& setup, double distance,
                           std::optional<double> gap) {
    const std::vector<Pass> passes = map_depth(setup).passes;
    if (distance == 0)
        distance = passes.size() > 1  ? passes.front().range.z_far
                   : setup.z_near > 0 ? std::sqrt(setup.z_near * setup.z_far)
                                      : (setup.z_near + setup.z_far) / 2;
    if (distance <= setup.z_near || distance >= setup.z_far)
        throw InputError("a distance of {} is outside the clip range, {} to {}", distance, setup.z_near,
                         setup.z_far);
    if (scene.rule == PixelRule::smoothing && setup.samples < 4)
        throw InputError("the {} scene needs --samples 4 or more", scene.name);
    return {scene.name, setup, distance, gap.value_or(std::abs(distance) / 1000)};
}

Shots ArtifactCase::shots() const {
    return scene().shots({make_camera(setup, setup), distance, gap, setup.subdivisions});
}

CheckedFrame render_artifact(Gpu& gpu, const ArtifactCase& item, const Shot& shot) {
    Painter painter(gpu, item.setup);
    const Rect view{0, 0, shot.camera.viewport.width, shot.camera.viewport.height};
    painter.begin(view, true);
    painter.paint(shot.camera, shot.objects);
    Image rendered;
    painter.read(view, rendered);
    return check_pixels(std::move(rendered), shot, {item.setup.z_near, painter.mapping().farthest()},
                        item.scene().rule);
}

Artifact measure_artifact(Gpu& gpu, const ArtifactCase& item, std::vector<Image>* pictures) {
    Artifact artifact;
    artifact.setup = item.setup;
    artifact.scene = item.scene_name;
    artifact.distance = item.distance;
    artifact.origin = origin_of(gpu.device());
    if (item.scene().shots == interpolation_shots) {
        artifact.gap = item.gap;
        artifact.triangle_size = ground_size * item.distance / item.setup.subdivisions;
    }
    try {
        measure_frames(gpu, item, pictures, artifact);
    } catch (const Unsupported& lack) {
        artifact.status = Status::unsupported;
        artifact.reason = lack.what();
    }
    return artifact;
}

void fill_largest_safe_triangle(std::vector<Artifact>& artifacts) {
    std::map<std::tuple<std::string, std::string, double, int>, std::map<double, Artifact*>> sweeps;
    for (Artifact& artifact : artifacts) {
        const Setup& setup = artifact.setup;
        if (artifact.triangle_size && artifact.status == Status::ok)
            sweeps[{setup.technique, setup.format, setup.k, setup.layers}][*artifact.triangle_size] =
                &artifact;
    }
    for (const auto& [setup, by_size] : sweeps) {
        std::optional<double> largest;
        for (auto step = by_size.begin(); step != by_size.end() && step->second->wrong_pixels == 0; ++step)
            largest = step->first;
        for (const auto& [size, artifact] : by_size) artifact->largest_safe_triangle = largest;
    }
}

}  // namespace mts

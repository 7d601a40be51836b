#include "inspect/artifacts.hpp"

#include <algorithm>

#include <glm/geometric.hpp>

#include "measure/point.hpp"
#include "render/painter.hpp"

namespace mts {
namespace {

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

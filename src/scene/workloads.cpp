#include "scene/workloads.hpp"

#include <cmath>

namespace mts {
namespace {

// `share` of the way from near to far, on a logarithmic scale if there is one.
double depth_at(const DepthSpan& clip, double share) {
    if (clip.nearest <= 0) return std::lerp(clip.nearest, clip.farthest, share);
    return clip.nearest * std::pow(clip.farthest / clip.nearest, share);
}

// Facing the camera, and `cover` times as wide and high as the view.
Object card(const Camera& camera, double depth, double cover, int subdivisions, float opacity = 1) {
    const Ray ray = camera.ray(camera.viewport.width, camera.viewport.height);
    const glm::dvec3 corner = (ray.origin + ray.direction * depth) * cover;
    return {placed({0, 0, -depth}, {0, 0, 0}, 2 * corner.x, 2 * corner.y),
            grid_mesh(subdivisions),
            {0.8F, 0.6F, 0.3F, opacity}};
}

// Front to back, so that early-Z can reject all but the first.
std::vector<Object> overdraw(const Camera& camera, const DepthSpan& clip) {
    std::vector<Object> objects(16);
    for (std::size_t i = 0; i < objects.size(); ++i)
        objects[i] = card(camera, depth_at(clip, 0.05 + 0.015 * static_cast<double>(i)), 1.01, 1);
    return objects;
}

// A wall, and smoke of which seven eighths is behind it.
std::vector<Object> particles(const Camera& camera, const DepthSpan& clip) {
    std::vector<Object> objects{card(camera, depth_at(clip, 0.075), 1.01, 1)};
    for (int i = 32; i > 0; --i)
        objects.push_back(card(camera, depth_at(clip, 0.04 + 0.008 * i), 0.5, 1, 0.1F));
    return objects;
}

// So small on the screen that hardly a fragment is made.
std::vector<Object> vertices(const Camera& camera, const DepthSpan& clip) {
    return {card(camera, depth_at(clip, 0.2), 0.05, 128)};
}

// Rails from near to far, which every layer has to draw.
std::vector<Object> passes(const Camera& camera, const DepthSpan& clip) {
    const double start = depth_at(clip, 0.05);
    const double end = depth_at(clip, 0.95);
    const double unit = camera.half_height_at(start);
    std::vector<Object> objects;
    for (int i = -12; i <= 12; ++i) {
        objects.push_back(
            {placed({0.08 * unit * i, -unit, -(start + end) / 2}, {-90, 0, 0}, 0.02 * unit, end - start),
             grid_mesh(12),
             {0.8F, 0.6F, 0.3F, 1}});
    }
    return objects;
}

}  // namespace

const std::vector<Workload>& workloads() {
    static const std::vector<Workload> all = {{"overdraw", true, overdraw},
                                              {"particles", true, particles},
                                              {"vertices", false, vertices},
                                              {"passes", false, passes}};
    return all;
}

Names workload_names() {
    Names names;
    for (const Workload& workload : workloads()) names.push_back(workload.name);
    return names;
}

const Workload& find_workload(std::string_view name) {
    return workloads()[parse_name("workload", name, workload_names())];
}

}  // namespace mts

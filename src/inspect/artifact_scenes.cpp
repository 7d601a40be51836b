#include "core/error.hpp"
#include "inspect/artifacts.hpp"

namespace mts {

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

}  // namespace mts

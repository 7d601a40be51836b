#include "inspect/artifacts.hpp"
#include "settings/settings.hpp"
#include "settings/sweep.hpp"

namespace mts {
namespace {

// Each option in `axes` holds a list; the result has one set of options for each combination.
std::vector<Options> spread_axes(const Options& options, const Names& axes) {
    std::vector<Options> all{options};
    for (const std::string& axis : axes) {
        const Value& list = options.required(axis);
        Names items;
        for (const std::string& item : list.parse(parse_list)) add_once(items, item);
        if (all.size() * items.size() > max_setups)
            throw InputError("the sweep is past the limit of {} set-ups", max_setups);
        std::vector<Options> spread;
        for (const Options& base : all) {
            for (const std::string& item : items)
                spread.emplace_back(base).set(axis, {item, list.origin, list.source});
        }
        all = std::move(spread);
    }
    return all;
}

void apply_defaults(const ArtifactScene& scene, double distance, Options& options) {
    const bool own_formula = options.has("vertex-depth") || options.has("fragment-depth");
    for (const auto& [name, text] : scene.defaults) {
        const bool relative = scene.distance != 0 && (name == "near" || name == "far");
        if (name != "technique" || !own_formula)
            options.set_fallback(name,
                                 relative ? fmt::format("{:.12g}", *try_number(text) * distance) : text);
    }
    if (scene.distance == 0 && distance != 0) options.set_fallback("boundaries", exact(distance));
    options.set_fallback("viewport", "200x200");
    options.set_fallback("kernel", "1");  // these scenes have none, and it must fit any viewport
}

}  // namespace

const std::vector<ArtifactScene>& artifact_scenes() {
    static const std::vector<ArtifactScene> all = {
        {"interpolation",
         "fine tiles just above and below a coarse, slanted ground",
         interpolation_shots,
         100,
         {{"technique", "standard,log-vertex,linear-vertex,log-fragment"},
          {"k", "1,0.001"},
          {"near", "0.001"},
          {"far", "100"},
          {"fov", "40"},
          {"subdivisions", "1,2,4,8,16,32,64"}},
         {"subdivisions"}},
        {"behind-camera",
         "a long road whose near end passes behind the eye",
         behind_camera_shots,
         100,
         {{"technique", "standard,log-vertex,log-fragment"},
          {"near", "0.001"},
          {"far", "100"},
          {"fov", "60"},
          {"subdivisions", "1"}},
         {"subdivisions"}},
        {"seam",
         "cracks where a slope crosses a layer boundary",
         seam_shots,
         0,
         {{"technique", "standard,layered,partitioned"},
          {"layers", "2,3"},
          {"overlap", "0,0.0001,0.001,0.01"}},
         {"overlap"}},
        {"blend",
         "a translucent slope, blended twice where layers overlap",
         blend_shots,
         0,
         {{"technique", "standard,layered,partitioned"}, {"far", "1000"}, {"overlap", "0,0.0001,0.001,0.01"}},
         {"overlap"}},
        {"jitter",
         "vertices that shake as the camera moves, far from the origin",
         jitter_shots,
         1,
         {{"technique", "standard"},
          {"near", "0.02"},
          {"far", "4000"},
          {"fov", "60"},
          {"origin-offset", "0,700,10000,100000,1000000"},
          {"transform", "separate,precomposed,camera-relative"}},
         {"transform", "origin-offset"}},
        {"msaa",
         "an intersection that loses its anti-aliasing under gl_FragDepth",
         intersection_shots,
         10,
         {{"technique", "standard,reversed,log-vertex,log-fragment,linear"},
          {"near", "0.01"},
          {"far", "100"},
          {"samples", "4"}},
         {},
         PixelRule::smoothing},
    };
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

std::vector<ArtifactCase> artifact_cases(const ArtifactScene& scene, Options options) {
    // The scene's own distance gives way to a clip range that lacks it.
    const double z_near = options.get("near", 0.0, parse_number);
    const double z_far = options.get("far", HUGE_VAL, parse_number);
    const double own = scene.distance == 0 || (scene.distance > z_near && scene.distance < z_far)
                           ? scene.distance
                       : std::isinf(z_far) ? z_near * 100
                                           : (std::max(z_near, 0.0) + z_far) / 2;
    const double asked = options.get("distance", own, parse_positive);
    apply_defaults(scene, asked, options);
    // By set-up, so that each one's sweep stands together in the output.
    std::map<std::size_t, std::vector<ArtifactCase>> by_setup;
    std::size_t count = 0;
    for (const Options& one : spread_axes(options, scene.axes)) {
        const std::vector<Setup> setups = sweep_setups(one);
        for (std::size_t i = 0; i < setups.size(); ++i) {
            const Setup& setup = setups[i];
            const std::vector<Pass> passes = map_depth(setup).passes;
            const double distance = asked != 0          ? asked
                                    : passes.size() > 1 ? passes.front().range.z_far
                                    : setup.z_near > 0  ? std::sqrt(setup.z_near * setup.z_far)
                                                        : (setup.z_near + setup.z_far) / 2;
            if (distance <= setup.z_near || distance >= setup.z_far)
                throw InputError("a distance of {} is outside the clip range, {} to {}", distance,
                                 setup.z_near, setup.z_far);
            if (scene.rule == PixelRule::smoothing && setup.samples < 4)
                throw InputError("the {} scene needs --samples 4 or more", scene.name);
            std::vector<ArtifactCase>& cases = by_setup[i];
            // An axis such as the overlap means nothing to some techniques.
            if (!cases.empty() && setup_key(cases.back().setup) == setup_key(setup)) continue;
            cases.push_back(
                {scene.name, setup, distance, one.get("gap", std::abs(distance) / 1000, parse_positive)});
            if (++count > max_setups)
                throw InputError("the sweep is past the limit of {} set-ups", max_setups);
        }
    }
    std::vector<ArtifactCase> all;
    for (const auto& [index, cases] : by_setup) all.insert(all.end(), cases.begin(), cases.end());
    return all;
}

Shots ArtifactCase::shots() const {
    return scene().shots({make_camera(setup, setup), distance, gap, setup.subdivisions});
}

}  // namespace mts

#include "cli/request.hpp"

#include "options/sweep.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

struct SceneDefaults {
    Names axes;
    std::map<std::string, std::string>
        texts;  // where the scene has a distance, near and far are in distances
};

const SceneDefaults& defaults_of(const ArtifactScene& scene) {
    constexpr const char* overlaps = "0,0.0001,0.001,0.01";
    static const std::map<std::string, SceneDefaults> all = {
        {"interpolation",
         {{"subdivisions"},
          {{"technique", "standard,log-vertex,linear-vertex,log-fragment"},
           {"k", "1,0.001"},
           {"near", "0.001"},
           {"far", "100"},
           {"fov", "40"},
           {"subdivisions", "1,2,4,8,16,32,64"}}}},
        {"behind-camera",
         {{"subdivisions"},
          {{"technique", "standard,log-vertex,log-fragment"},
           {"near", "0.001"},
           {"far", "100"},
           {"fov", "60"},
           {"subdivisions", "1"}}}},
        {"seam",
         {{"overlap"},
          {{"technique", "standard,layered,partitioned"}, {"layers", "2,3"}, {"overlap", overlaps}}}},
        {"blend",
         {{"overlap"},
          {{"technique", "standard,layered,partitioned"}, {"far", "1000"}, {"overlap", overlaps}}}},
        {"jitter",
         {{"transform", "origin-offset"},
          {{"technique", "standard"},
           {"near", "0.02"},
           {"far", "4000"},
           {"fov", "60"},
           {"origin-offset", "0,700,10000,100000,1000000"},
           {"transform", "separate,precomposed,camera-relative"}}}},
        {"msaa",
         {{},
          {{"technique", "standard,reversed,log-vertex,log-fragment,linear"},
           {"near", "0.01"},
           {"far", "100"},
           {"samples", "4"}}}}};
    return all.at(scene.name);
}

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
                spread.push_back(base.with(axis, {item, list.origin, list.source}));
        }
        all = std::move(spread);
    }
    return all;
}

Options with_scenes_defaults(const Options& options, const ArtifactScene& scene, double distance) {
    auto texts = defaults_of(scene).texts;
    for (const char* plane : {"near", "far"}) {
        if (scene.distance != 0) texts[plane] = fmt::format("{:.12g}", parse_number(texts[plane]) * distance);
    }
    if (options.has_any({"vertex-depth", "fragment-depth"})) texts.erase("technique");
    if (scene.distance == 0 && distance != 0) texts["boundaries"] = exact(distance);
    // These scenes have no kernel, and it must fit any viewport.
    return options.with_defaults(texts).with_defaults({{"viewport", "200x200"}, {"kernel", "1"}});
}

}  // namespace

const Names& axes_of(const ArtifactScene& scene) { return defaults_of(scene).axes; }

std::vector<ArtifactCase> read_artifact_cases(const ArtifactScene& scene, const Options& options) {
    // The scene's own distance gives way to a clip range that lacks it.
    const double z_near = try_number(options.text("near")).value_or(0);
    const double z_far = options.get("far", HUGE_VAL, parse_number);
    const double own = scene.distance == 0 || (scene.distance > z_near && scene.distance < z_far)
                           ? scene.distance
                       : std::isinf(z_far) ? z_near * 100
                                           : (std::max(z_near, 0.0) + z_far) / 2;
    const double distance = options.get("distance", own, parse_positive);
    // By set-up, so that each one's sweep stands together in the output.
    std::map<std::size_t, std::vector<ArtifactCase>> by_setup;
    std::size_t count = 0;
    for (const Options& one : spread_axes(with_scenes_defaults(options, scene, distance), axes_of(scene))) {
        const std::vector<Setup> setups = sweep_setups(one);
        for (std::size_t i = 0; i < setups.size(); ++i) {
            std::vector<ArtifactCase>& cases = by_setup[i];
            // An axis such as the overlap means nothing to some techniques.
            if (!cases.empty() && setup_key(cases.back().setup) == setup_key(setups[i])) continue;
            cases.push_back(artifact_case(scene, setups[i], distance, one.maybe("gap", parse_positive)));
            if (++count > max_setups)
                throw InputError("the sweep is past the limit of {} set-ups", max_setups);
        }
    }
    std::vector<ArtifactCase> all;
    for (const auto& [index, cases] : by_setup) all.insert(all.end(), cases.begin(), cases.end());
    return all;
}

}  // namespace mts

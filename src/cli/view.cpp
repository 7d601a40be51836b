#include "cli/request.hpp"
#include "options/sources.hpp"
#include "viewer/viewer.hpp"

namespace mts {
namespace {

ViewerStart read_view(const Options& options) {
    ViewerStart start{.setups = sweep_setups(options)};
    if (start.setups.size() > 2)
        throw InputError("the window has two sides, and the options give {} set-ups", start.setups.size());
    if (start.setups.size() == 1) {
        Setup other = start.setups.front();
        other.technique = other.technique == "reversed" ? "standard" : "reversed";
        other.clip_range = ClipRange::auto_;
        if (!options.has("format")) other.format = "d32f";
        start.setups.push_back(other);
    }
    const Setup& first = start.setups.front();
    start.distance = options.get(
        "distance",
        first.z_near > 0 ? round_down(std::min(first.z_near * 4096, std::sqrt(first.z_near * first.z_far)))
                         : (first.z_near + first.z_far) / 2,
        parse_number);
    start.gap = options.get(
        "gap", round_down(first.z_near > 0 ? start.distance / 8000 : (first.z_far - first.z_near) / 2e7),
        parse_gap);
    start.require_hardware = options.is_on("require-hardware");
    for (const std::string& name : preset_names()) {
        const Options preset =
            read_preset({name, name, Source::preset}).with_defaults({{"geometry", name_of(first.geometry)}});
        start.presets.emplace_back(name, sweep_setups(preset).front());
    }
    Names scenes{"planes"};
    // Of each sweep, a value at which the fault shows.
    const std::map<std::string, std::map<std::string, std::string>> shown{
        {"blend", {{"overlap", "0.01"}}}, {"jitter", {{"origin-offset", "1000000"}}}};
    for (const ArtifactScene& scene : artifact_scenes()) {
        scenes.push_back(scene.name);
        start.scene_setups.push_back(
            read_artifact_cases(
                scene, shown.contains(scene.name) ? Options{}.with_defaults(shown.at(scene.name)) : Options{})
                .front()
                .setup);
    }
    if (const auto scene =
            options.maybe("scene", [&](std::string_view name) { return parse_name("scene", name, scenes); });
        scene > 0U)
        start.scene = &artifact_scenes()[*scene - 1];
    return start;
}

ExitCode run_view(ViewerStart start, const Outputs& outputs) {
    start.folder = outputs.snapshots.empty() ? "." : outputs.snapshots;
    run_viewer(start);
    return exit_yes;
}

}  // namespace

Command view_command() {
    return {"view", "Watch two techniques side by side in a window",
            all_of({{{"distance", "Z", "Distance to start at"},
                     {"gap", "S", "Gap to start with"},
                     {"scene", "NAME", "planes, or an artifact scene [planes]"},
                     {"snapshots", "DIR", "Where Save PNG writes [the current folder]"},
                     {"require-hardware", "", "Refuse a software renderer"}},
                    setting_options()}),
            steps(read_view, run_view)};
}

}  // namespace mts

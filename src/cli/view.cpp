#include "cli/output.hpp"

#include <algorithm>

#include "settings/config.hpp"
#include "settings/sweep.hpp"
#include "viewer/viewer.hpp"

namespace mts {
namespace {

ExitCode run_view(Options& options, const Outputs& outputs) {
    const bool paired =
        !options.has("technique") && !options.has("vertex-depth") && !options.has("fragment-depth");
    if (paired) options.set_fallback("technique", "standard");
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
    start.folder = !outputs.snapshots.empty() ? outputs.snapshots : ".";
    start.require_hardware = options.is_on("require-hardware");
    for (const std::string& name : preset_names()) {
        Options preset;
        read_config(preset, preset_text(name), name, Source::preset, config_keys());
        preset.set_fallback("geometry", name_of(first.geometry));
        start.presets.emplace_back(name, sweep_setups(preset).front());
    }
    Names scenes{"planes"};
    for (const ArtifactScene& scene : artifact_scenes()) scenes.push_back(scene.name);
    if (const std::size_t scene = options.choice("scene", scenes))
        start.scene = &artifact_scenes()[scene - 1];
    prepare_outputs(outputs);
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
            run_view};
}

}  // namespace mts

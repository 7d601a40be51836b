#include "settings/engine.hpp"

#include "settings/config.hpp"
#include "settings/sweep.hpp"

namespace mts {

bool Engine::has_positive_offset(const Setup& setup) const {
    const std::string offset = lines("offset");
    return offset.find("{-units") != std::string::npos ||
           (offset.find("{stored-") != std::string::npos && pass_technique(setup).reversed);
}

void read_engine_file(Options& options, Names keys) {
    const Value engine =
        options.has("engine") ? options.required("engine") : Value{"opengl", "", Source::fallback};
    keys.insert(keys.end(), {"about", "code", "siblings"});
    options.engine_code.clear();
    options.engine_siblings.clear();
    read_config(options, engine.parse(engine_text), "engine " + engine.text, Source::fallback, keys);
}

void adopt_preset(Options& options, const std::string& name, const Names& keys) {
    options.set("preset", {name, "the engine's preset", Source::fallback});
    read_config(options, preset_text(name), "preset " + name, Source::preset, keys);
    read_engine_file(options, keys);
}

bool adopt_engines_defaults(Options& options, const Names& keys) {
    const std::string preset = Engine{options.engine_code, {}}.lines("preset");
    if (preset.empty() || options.has("preset")) return false;
    const bool formula_names_technique =
        !options.has("technique") && (options.has("vertex-depth") || options.has("fragment-depth"));
    adopt_preset(options, preset, keys);
    if (formula_names_technique) {
        options.erase("technique");
        options.erase("layer-technique");
    }
    return true;
}

std::string preset_for(const std::string& engine_name, const std::string& mode, const Names& keys) {
    for (const std::string& name : engine_names()) {
        Options file;
        file.set_fallback("engine", name);
        read_engine_file(file, keys);
        const Engine engine{file.engine_code, {}};
        if (lower(engine.lines("name")) != lower(engine_name)) continue;
        const std::string in_mode = engine.lines("preset") + "-" + replace_all(lower(mode), " ", "-");
        return contains(preset_names(), in_mode) ? in_mode : engine.lines("preset");
    }
    return "";
}

Engine engine_of(const Options& options, const Names& keys) {
    constexpr std::string_view mode_prefix = "mode-";
    Engine engine{options.engine_code, {}};
    for (const auto& [key, code] : engine.code) {
        if (!key.starts_with(mode_prefix)) continue;
        const std::string name = key.substr(mode_prefix.size());
        Options preset;
        read_config(preset, preset_text(name), key, Source::preset, keys);
        engine.modes.push_back({single_setup(preset), code, engine.lines("label-" + name)});
    }
    return engine;
}

Setup with_depth_of(Setup setup, const Setup& preset) {
    const DepthSetup own = setup;
    static_cast<DepthSetup&>(setup) = preset;
    std::tie(setup.z_near, setup.z_far, setup.ortho, setup.projection) =
        std::tie(own.z_near, own.z_far, own.ortho, own.projection);
    std::erase_if(setup.boundaries,
                  [&](double boundary) { return boundary <= own.z_near || boundary >= own.z_far; });
    if (!preset.boundaries.empty()) setup.layers = static_cast<int>(setup.boundaries.size()) + 1;
    setup.plane_ratio = preset.plane_ratio;
    return setup;
}

}  // namespace mts

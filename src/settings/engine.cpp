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

bool adopt_engines_defaults(Options& options, const Names& keys, bool model_has_camera) {
    const Engine engine{options.engine_code, {}};
    const std::string for_api = "preset-" + lower(options.text("api"));
    const std::string preset = engine.lines(engine.can(for_api) ? for_api : "preset");
    if (preset.empty() || options.has("preset")) return false;
    Names left_out;
    if (model_has_camera || options.has("near") || options.has("projection"))
        left_out = {"near", "far", "fov"};
    if (options.has("technique") || options.has("vertex-depth") || options.has("fragment-depth"))
        left_out.insert(left_out.end(), {"technique", "layer-technique", "boundaries"});
    adopt_preset(options, preset, keys);
    const auto is_left_out = [&](const std::pair<std::string, Value>& entry) {
        return entry.second.source == Source::preset && contains(left_out, entry.first);
    };
    for (const std::string& name : left_out) {
        if (options.has(name) && is_left_out({name, options.required(name)})) options.erase(name);
    }
    for (auto& table : options.tables) std::erase_if(table.second, is_left_out);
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

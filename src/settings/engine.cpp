#include "settings/engine.hpp"

#include "settings/config.hpp"
#include "settings/sweep.hpp"

namespace mts {

void read_engine_file(Options& options, Names keys) {
    const Value engine =
        options.has("engine") ? options.required("engine") : Value{"opengl", "", Source::fallback};
    keys.emplace_back("code");
    read_config(options, engine.parse(engine_text), "engine " + engine.text, Source::fallback, keys);
}

Engine engine_of(const Options& options, const Names& keys) {
    constexpr std::string_view mode_prefix = "mode-";
    Engine engine{options.engine_code, {}};
    for (const auto& [key, code] : engine.code) {
        if (!key.starts_with(mode_prefix)) continue;
        Options preset;
        read_config(preset, preset_text(key.substr(mode_prefix.size())), key, Source::preset, keys);
        engine.modes.push_back({single_setup(preset), code});
    }
    return engine;
}

}  // namespace mts

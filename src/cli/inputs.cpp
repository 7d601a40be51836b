#include "cli/inputs.hpp"

#include <algorithm>

#include "cli/output.hpp"
#include "core/log.hpp"
#include "platform/encoding.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"
#include "settings/config.hpp"
#include "settings/engine.hpp"
#include "settings/matrix_text.hpp"

namespace mts {
namespace {

void read_config_file(Options& options, const std::string& path) {
    bool guessed = false;
    const std::string text = decode_text(read_file(path, max_config_bytes), path, &guessed);
    try {
        read_config(options, text, path, Source::config, config_keys());
    } catch (const InputError& error) {
        if (!guessed) throw;
        throw InputError(
            "{} is not UTF-8, and its encoding is the likely cause: a legacy code page, such as cp932, is "
            "misread. Save it as UTF-8. ({})",
            path, error.what());
    }
}

void take_engines_word(Options& options) {
    adopt_engines_defaults(options, config_keys());
    // That remark is for a matrix or a camera that was copied from the engine.
    if (!options.has("projection") && !options.from(Source::config).has("technique"))
        options.engine_code.erase("remark-unless-reversed");
    const Engine engine{options.engine_code, {}};
    // An engine whose offset is one number has a sign of its own for it.
    const auto bias = try_number(options.text("polygon-offset"));
    if (!bias || !engine.can("offset") || engine.has_slope_factor()) return;
    Value offset = options.required("polygon-offset");
    offset.text = exact_list({0, engine.has_positive_offset({}) ? 0 - *bias : *bias});
    options.set("polygon-offset", offset);
}

void add_configs(Options& options, const Command& command) {
    if (options.has("config")) read_config_file(options, options.text("config"));
    if (options.has("egl-library") || options.has("angle-platform")) options.set_fallback("api", "gles");
    if (const Value* preset = options.find("preset")) {
        read_config(options, preset->parse(preset_text), "preset " + preset->text, Source::preset,
                    config_keys());
    }
    read_engine_file(options, config_keys());
    // A scan first looks for a camera in its model.
    const bool as_check = command.name == "measure" && options.is_on("as-check");
    if (command.name == "check" || command.name == "advise" || as_check) take_engines_word(options);
    // A config may also serve other commands, but a setting that this one cannot honour is not dropped in
    // silence.
    for (const std::string& key : config_keys()) {
        const auto& own = command.options;
        if (!options.has(key) || (as_check && key == "plane-ratio") ||
            std::any_of(own.begin(), own.end(), [&](const OptionSpec& spec) { return spec.name == key; }))
            continue;
        const bool is_setting = std::any_of(settings().begin(), settings().end(),
                                            [&](const Setting& setting) { return setting.name == key; });
        if (is_setting && command.name != "devices" && options.find(key)->source == Source::config)
            warn(fmt::format("{} has no effect on `mts {}`", options.find(key)->origin, command.name));
        options.erase(key);
    }
}

void refuse_sweep_of_near(const Options& options, const Command& command) {
    const auto spec = std::ranges::find(command.options, "near", &OptionSpec::name);
    if (options.text("near").find_first_of(",:") == std::string::npos ||
        (spec->value_name == "LIST" && !options.has("renderer")))
        return;
    throw InputError(
        "{}: '{}' is not one number, such as 0.5. Only `measure` and `predict` sweep it, and not with "
        "--renderer",
        options.find("near")->origin, excerpt(options.text("near")));
}

}  // namespace

std::string matrix_text(const std::string& given, const std::string& folder) {
    if (!given.starts_with('@')) return given;
    const std::string path = given == "@-" ? "-" : path_from(folder, given.substr(1));
    return decode_text(read_file(path, max_matrix_bytes), path);
}

void read_inputs(Options& options, const Command& command) {
    add_configs(options, command);
    refuse_sweep_of_near(options, command);
    const Value* projection = options.find("projection");
    const std::string folder = projection != nullptr && projection->source == Source::config
                                   ? folder_of(options.text("config"))
                                   : "";
    if (projection != nullptr)
        options.set("projection",
                    {matrix_text(projection->text, folder), projection->origin, projection->source});
}

}  // namespace mts

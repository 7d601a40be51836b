#include <algorithm>

#include "cli/arguments.hpp"
#include "cli/output.hpp"
#include "core/log.hpp"
#include "platform/encoding.hpp"
#include "platform/files.hpp"
#include "platform/system.hpp"
#include "platform/workers.hpp"
#include "runner/messages.hpp"
#include "settings/config.hpp"

namespace mts {
namespace {

void add_configs(Options& options, const Command& command) {
    if (options.has("config")) {
        const std::string path = options.text("config");
        const std::string text = decode_text(read_file(path, max_config_bytes), path);
        if (trim(text).empty()) warn(path + " is empty, so the defaults apply");
        read_config(options, text, path, Source::config, config_keys());
    }
    if (const Value* preset = options.find("preset")) {
        read_config(options, preset->parse(preset_text), "preset " + preset->text, Source::preset,
                    config_keys());
    }
    // A config may also serve other commands, but a setting that this one cannot honour is not dropped in
    // silence.
    for (const std::string& key : config_keys()) {
        const auto& own = command.options;
        if (!options.has(key) ||
            std::any_of(own.begin(), own.end(), [&](const OptionSpec& spec) { return spec.name == key; }))
            continue;
        const bool is_setting = std::any_of(settings().begin(), settings().end(),
                                            [&](const Setting& setting) { return setting.name == key; });
        if (is_setting && options.find(key)->source == Source::config)
            warn(fmt::format("{} has no effect on `mts {}`", options.find(key)->origin, command.name));
        options.erase(key);
    }
}

// No output may take the place of an input or of another output.
void protect_files(const Options& options, const Command& command) {
    Names taken = command.name == "merge" ? Names{} : options.files;
    if (options.has("config")) taken.push_back(options.text("config"));
    std::string on_standard_output;
    for (const std::string& name : file_outputs()) {
        if (!options.has(name)) continue;
        const std::string path = options.text(name);
        if (path.empty()) throw InputError("{} is empty", options.find(name)->origin);
        if (path == "-" && !on_standard_output.empty())
            throw InputError("--{} and --{} cannot both go to standard output", on_standard_output, name);
        if (path == "-") on_standard_output = name;
        for (const std::string& other : taken) {
            if (same_file(path, other))
                throw InputError("--{} would overwrite {}, which this command also uses", name, other);
        }
        taken.push_back(path);
    }
}

ExitCode run(int argc, const char* const* argv) {
    auto invocation = parse_arguments(argc, argv);
    if (!invocation) return exit_yes;
    add_configs(invocation->options, *invocation->command);
    protect_files(invocation->options, *invocation->command);
    return invocation->command->run(invocation->options);
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    mts::prepare_process();
    mts::serve_if_worker(argc, argv, mts::answer_encoded);
    try {
        return mts::run(argc, argv);
    } catch (const mts::InputError& error) {
        mts::note(std::string("error: ") + error.what());
        return mts::exit_bad_input;
    } catch (const std::exception& error) {
        mts::note(std::string("error: ") + error.what());
        return mts::exit_environment;
    }
}

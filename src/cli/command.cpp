#include "cli/command.hpp"

#include <algorithm>

namespace mts {

const std::vector<Command>& commands() {
    static const std::vector<Command> all = {
        measure_command(), probe_command(),     predict_command(), explain_command(), list_command(),
        devices_command(), check_command(),     advise_command(),  scan_command(),    compare_command(),
        merge_command(),   artifacts_command(), cost_command(),    report_command(),  export_command(),
        view_command(),    manual_command()};
    return all;
}

OptionSpecs all_of(std::initializer_list<OptionSpecs> groups) {
    OptionSpecs all;
    // Where two groups have an option, the earlier one's wording stands.
    for (const OptionSpecs& group : groups) {
        for (const OptionSpec& option : group) {
            if (std::none_of(all.begin(), all.end(),
                             [&](const OptionSpec& other) { return other.name == option.name; }))
                all.push_back(option);
        }
    }
    return all;
}

OptionSpecs setting_options(std::initializer_list<Topic> topics, const Names& own_defaults) {
    OptionSpecs options = {{"config", "FILE", "TOML whose keys are the long option names; flags beat it"},
                           {"preset", "NAME", "A built-in config (see list); the file and flags beat it"}};
    for (const Setting& setting : settings()) {
        if (std::find(topics.begin(), topics.end(), setting.topic) == topics.end()) continue;
        // These have no one default: it depends on the command, or on there being a value at all.
        const bool varies =
            contains({"technique", "format", "clip-range", "geometry", "ortho", "reversed-depth"},
                     setting.name) ||
            contains(own_defaults, setting.name);
        const std::string fallback = varies ? "" : replace_all(to_text(setting.value(Setup{})), " ", ",");
        const bool has_letter = setting.name == "technique" || setting.name == "format";
        options.push_back(
            {setting.name, setting.value_name, setting.help + (fallback.empty() ? "" : " [" + fallback + "]"),
             has_letter ? setting.name.front() : '\0', setting.topic == Topic::depth ? "Depth" : "Scene"});
    }
    return options;
}

OptionSpecs device_options() {
    return {{"context", "NAME", "auto, egl or glfw [auto]", 0, "Device"},
            {"device", "NAME", "An index from devices, or part of a name [the first GPU]", 0, "Device"},
            {"egl-library", "DIR", "Load EGL and OpenGL ES from this folder, such as ANGLE's", 0, "Device"},
            {"angle-platform", "NAME", "swiftshader, vulkan, d3d11, metal or gl [ANGLE's own choice]", 0,
             "Device"},
            {"require-hardware", "", "Refuse a software renderer", 0, "Device"},
            {"jobs", "N", "Worker processes [2 on a GPU; one for each core on a software renderer]", 'j',
             "Device"},
            {"timeout", "SECONDS", "Give up on a driver that is silent for this long [60]", 0, "Device"},
            {"quiet", "", "Show no progress", 'q', "Device"}};
}

OptionSpecs gate_options() {
    return {{"junit", "FILE", "Write JUnit XML"},
            {"markdown", "FILE", "Write a Markdown summary"},
            {"json", "FILE", "Write JSON"},
            {"snapshots", "DIR", "Save the failing frames as PNG"}};
}

OptionSpecs requirement_options() {
    return {{"distance", "Z", "The farthest distance at which the gap must hold"},
            {"gap", "S", "The gap between the surfaces"},
            nearest_option()};
}

OptionSpec nearest_option() {
    return {"nearest", "Z", "The nearest distance from which the surfaces are seen [the near plane]"};
}

Command document_command(const char* name, const char* summary, const char* operands,
                         std::size_t max_operands, ExitCode (*run)(Options&)) {
    return {name,        summary,  {{"output", "FILE", "Where to write it [standard output]", 'o'}},
            run,         operands, 1,
            max_operands};
}

OptionSpec output_option() {
    return {"output", "FILE", "Write CSV; - is standard output. Without it, a table for people", 'o'};
}

OptionSpec distances_option() {
    return {"distances", "LIST", "A list, or FIRST:LAST:COUNT spaced logarithmically [doublings from near]"};
}

Names config_keys() {
    Names keys;
    for (const Command& command : commands()) {
        const OptionSpecs& options = command.options;
        if (std::none_of(options.begin(), options.end(),
                         [](const OptionSpec& option) { return option.name == "config"; }))
            continue;
        for (const OptionSpec& option : options) {
            // A file from someone else must not be able to load code, or to open other files.
            if (!contains({"config", "egl-library", "angle-platform", "allow-outside-files", "replay"},
                          option.name))
                add_once(keys, option.name);
        }
    }
    return keys;
}

}  // namespace mts

// What a user can change in their engine, and the code that does it. Each engine is a file in engines/.
#pragma once

#include <map>

#include "settings/options.hpp"
#include "settings/setup.hpp"

namespace mts {

// Another way to store depth that the engine has.
struct DepthMode {
    Setup preset;
    std::string code;
    std::string label;  // the engine's own name for it, if it has one
};

struct Engine {
    std::map<std::string, std::string> code;  // by what it changes, with {placeholders}
    std::vector<DepthMode> modes;

    // A change that takes no line of code is told in words, under "how-".
    bool can(const std::string& change) const {
        return code.contains(change) || code.contains("how-" + change);
    }
    bool can_use_format(const std::string& format) const { return can("format") || can("format-" + format); }

    // Empty if there are none.
    std::string lines(const std::string& change) const {
        return code.contains(change) ? code.at(change) : "";
    }
    double number(const std::string& key, double fallback) const {
        return try_number(lines(key)).value_or(fallback);
    }

    bool has_slope_factor() const { return lines("offset").find("factor}") != std::string::npos; }
    // Whether its offset, under this set-up, is positive towards the camera.
    bool has_positive_offset(const Setup& setup) const;
};

// Adds the settings and the code of --engine's file, under everything else.
void read_engine_file(Options& options, Names keys);

// Adds a preset, and its engine in place of any other.
void adopt_preset(Options& options, const std::string& name, const Names& keys);

// For an engine that is named with no preset, adds its usual one. A camera or a technique of the user's own
// takes the place of the whole of that preset's. Returns whether it added one.
bool adopt_engines_defaults(Options& options, const Names& keys, bool model_has_camera = false);

// The preset for what an adapter says that it is. Empty for an engine that has no file.
std::string preset_for(const std::string& engine_name, const std::string& mode, const Names& keys);

// After read_engine_file().
Engine engine_of(const Options& options, const Names& keys);

// The user's camera, with depth stored as in a preset.
Setup with_depth_of(Setup setup, const Setup& preset);

}  // namespace mts

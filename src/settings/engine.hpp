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
};

struct Engine {
    std::map<std::string, std::string> code;  // by what it changes, with {placeholders}
    std::vector<DepthMode> modes;

    bool can(const std::string& change) const { return code.contains(change); }
    bool can_use_format(const std::string& format) const { return can("format") || can("format-" + format); }

    // Empty if it cannot.
    std::string lines(const std::string& change) const { return can(change) ? code.at(change) : ""; }
};

// Adds the settings and the code of --engine's file, under everything else.
void read_engine_file(Options& options, Names keys);

// After read_engine_file().
Engine engine_of(const Options& options, const Names& keys);

}  // namespace mts

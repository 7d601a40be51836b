// Config files and presets: TOML whose keys are the long option names.
#pragma once

#include <string>
#include <string_view>

#include "settings/options.hpp"

namespace mts {

constexpr std::size_t max_config_bytes = 4 << 20;

// Adds a config's values to `options`. `keys` are the option names that it may use; `name` is for messages.
void read_config(Options& options, const std::string& text, const std::string& name, Source source,
                 const Names& keys);

Names preset_names();
std::string preset_text(std::string_view name);

Names engine_names();
std::string engine_text(std::string_view name);

// A preset's opening comment line.
std::string preset_summary(std::string_view name);

}  // namespace mts

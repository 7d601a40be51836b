// Config files and presets: TOML whose keys are the long option names.
#pragma once

#include "options/options.hpp"

namespace mts {

constexpr std::size_t max_config_bytes = 4 << 20;

// `keys` are the option names that it may use; `name` is for messages.
Options read_config(const std::string& text, const std::string& name, Source source, const Names& keys);

Options read_preset(const Value& name);
Options read_engine_file(const Value& name);

Names preset_names();
Names engine_names();

// A preset's opening comment line.
std::string preset_summary(std::string_view name);

}  // namespace mts

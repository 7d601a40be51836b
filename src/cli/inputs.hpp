// The files that options name: configs, presets and pasted matrices.
#pragma once

#include "cli/command.hpp"
#include "platform/system.hpp"

namespace mts {

// Adds the values of --config and --preset, and puts a matrix's text in place of its @FILE.
void read_inputs(Options& options, const Command& command);

// The text itself, or that of @FILE, which is looked for from `folder`. "@-" is standard input.
std::string matrix_text(const std::string& given, const std::string& folder);

}  // namespace mts

#pragma once

#include <optional>

#include "cli/command.hpp"

namespace mts {

struct Invocation {
    const Command* command;
    Options options;      // flags only
    std::string mistake;  // the first that they have. It waits until the outputs have been claimed
};

// Empty after printing the help or the version.
std::optional<Invocation> parse_arguments(const Names& arguments);

}  // namespace mts

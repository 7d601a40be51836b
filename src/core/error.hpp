// The two ways a command can fail. Only main() turns them into exit codes.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string_view>
#include <utility>

namespace mts {

// Bad arguments or a bad file: the user can fix it by typing something else.
struct InputError : std::runtime_error {
    template <class... Args>
    explicit InputError(fmt::format_string<Args...> message, Args&&... args)
        : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

// The driver, the device or the disk failed.
struct EnvironmentError : std::runtime_error {
    template <class... Args>
    explicit EnvironmentError(fmt::format_string<Args...> message, Args&&... args)
        : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

// The device cannot do this one thing; others may still work.
struct Unsupported : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Runs a parser, and says in its complaint where the text came from.
template <class Parse>
auto located(std::string_view origin, const Parse& parse) {
    try {
        return parse();
    } catch (const InputError& error) {
        throw InputError("{}: {}", origin, error.what());
    }
}

}  // namespace mts

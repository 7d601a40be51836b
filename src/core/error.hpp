// What people are told. Only main() turns the two kinds of error into exit codes.
#pragma once

#include <fmt/format.h>

#include <functional>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "core/fields.hpp"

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

// Messages for people. note() and warn() print to standard error, which leaves standard output to data.

// Told of each finished piece of work: how many are done, out of how many.
using OnProgress = std::function<void(std::size_t done, std::size_t total)>;

// A line that goes with a result.
struct Note {
    std::string sentence;
    bool is_warning = false;
    std::string in_summary{};  // for a short summary, which otherwise has only the warnings
    MTS_FIELDS(sentence, is_warning, in_summary)

    bool operator==(const Note&) const = default;
    std::string text() const { return is_warning ? "Warning: " + sentence : sentence; }
};

using Notes = std::vector<Note>;

inline Note warning(std::string sentence) { return {std::move(sentence), true}; }

void note(std::string_view message);
void warn(std::string_view message);
void warn_once(const std::string& message);

}  // namespace mts

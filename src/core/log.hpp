// Messages for people. note() and warn() print to standard error, which leaves standard output to data.
#pragma once

#include <functional>

#include "core/fields.hpp"

namespace mts {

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

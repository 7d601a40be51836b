// Steps through the words of a text format.
#pragma once

#include <algorithm>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "core/text.hpp"

namespace mts {

struct Words {
    std::string_view rest;

    // Empty at the end.
    std::string_view next() {
        rest.remove_prefix(std::min(rest.find_first_not_of(" \t\r\n"), rest.size()));
        return take(rest.find_first_of(" \t\r\n"));
    }

    std::string_view rest_of_line() {
        const std::string_view line = take(rest.find_first_of("\r\n"));
        take(rest.starts_with("\r\n") ? 2 : 1);
        return trim(line);
    }

    std::string_view take(std::size_t bytes) {
        const std::string_view taken = rest.substr(0, bytes);
        rest.remove_prefix(taken.size());
        return taken;
    }

    // Some exporters write the decimal comma of their user's language.
    static std::optional<double> number_in(std::string_view word) {
        const auto number = try_number(word);
        return number ? number : try_number(replace_all(word, ",", "."));
    }

    double number() {
        const std::string_view word = next();
        if (word.empty()) throw InputError("truncated: a number is missing");
        if (const auto value = number_in(word)) return *value;
        throw InputError("'{}' is not a finite number", excerpt(word));
    }
};

}  // namespace mts

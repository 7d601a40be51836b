// Readers for the types that settings have.
#pragma once

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "settings/settings.hpp"

namespace mts::codecs {

constexpr double unlimited = std::numeric_limits<float>::max();

template <class Type, class Owner, class Parse>
Field field(Type Owner::*member, Parse parse) {
    return {static_cast<Type Setup::*>(member),
            [=](Setup& setup, std::string_view text) { setup.*member = parse(text); }};
}

template <class Pointer>
Field positive(Pointer member) {
    return field(member, parse_positive);
}

template <class Pointer>
Field number(Pointer member, double least, double most) {
    return field(member, [=](std::string_view text) { return parse_between(text, least, most); });
}

template <class Pointer>
Field integer(Pointer member, int least, int most) {
    return field(member, [=](std::string_view text) { return parse_integer(text, least, most); });
}

inline Field numbers(std::vector<double> Setup::*member, std::size_t least, std::size_t most,
                     bool ascending = false) {
    return field(member, [=](std::string_view text) {
        std::vector<double> values = parse_numbers(text);
        if (values.size() < least || values.size() > most) {
            throw InputError("needs {}{} numbers, not {}", least == most ? "" : "up to ", most,
                             values.size());
        }
        if (ascending &&
            std::adjacent_find(values.begin(), values.end(), std::greater_equal<>()) != values.end()) {
            throw InputError("the numbers must rise");
        }
        return values;
    });
}

template <class Enum, class Owner>
Field choice(Enum Owner::*member) {
    return field(member, parse_enum<Enum>);
}

}  // namespace mts::codecs

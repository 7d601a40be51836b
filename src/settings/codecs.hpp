// Readers and writers for the types that settings have.
#pragma once

#include <algorithm>
#include <limits>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "settings/settings.hpp"

namespace mts::codecs {

constexpr double unlimited = std::numeric_limits<float>::max();

template <class Member, class Parse, class Print>
Codec field(Member member, CellKind kind, Parse parse, Print print, bool is_list = false) {
    return {kind, is_list, [=](Setup& setup, std::string_view text) { setup.*member = parse(text); },
            [=](const Setup& setup) -> std::string { return print(setup.*member); }};
}

inline Codec positive(double Setup::*member) {
    return field(member, CellKind::number, parse_positive, exact);
}

inline Codec number(double Setup::*member, double least, double most) {
    return field(
        member, CellKind::number, [=](std::string_view text) { return parse_between(text, least, most); },
        exact);
}

template <class Member>
Codec integer(Member member, int least, int most) {
    return field(
        member, CellKind::number, [=](std::string_view text) { return parse_integer(text, least, most); },
        exact);
}

inline Codec numbers(std::vector<double> Setup::*member, std::size_t least, std::size_t most,
                     bool ascending = false) {
    const auto parse = [=](std::string_view text) {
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
    };
    const auto print = [](const std::vector<double>& values) {
        Names texts;
        for (const double value : values) texts.push_back(exact(value));
        return join(texts, " ");
    };
    return field(member, CellKind::text, parse, print, true);
}

// `names` is in the order of the enumeration.
template <class Enum, class Owner>
Codec choice(Enum Owner::*member, const Names& names) {
    return field(
        member, CellKind::keyword,
        [=](std::string_view text) { return static_cast<Enum>(parse_name("value", text, names)); },
        [=](Enum value) { return names[static_cast<std::size_t>(value)]; });
}

inline Codec text(std::string Setup::*member, std::string (*parse)(std::string_view)) {
    return field(member, CellKind::text, parse, [](const std::string& value) { return value; });
}

}  // namespace mts::codecs

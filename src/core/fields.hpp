// Structs and enumerations that know their own names, so that rows, JSON and messages follow from the types.
#pragma once

#include <optional>
#include <tuple>
#include <type_traits>

#include "core/text.hpp"

// Ends a struct, and lists its members. The structured binding fails to compile if one is left out. As
// templates, the two tuples cost compile time only where they are used.
#define MTS_FIELDS(...)                                                                    \
    template <class Tie = TieFields>                                                       \
    auto fields() {                                                                        \
        return Tie()(__VA_ARGS__);                                                         \
    }                                                                                      \
    template <class Tie = TieFields>                                                       \
    auto fields() const {                                                                  \
        return Tie()(__VA_ARGS__);                                                         \
    }                                                                                      \
    void lists_every_field() const { [[maybe_unused]] const auto& [__VA_ARGS__] = *this; } \
    static const Names& field_names() {                                                    \
        static const Names names = split(#__VA_ARGS__, ',');                               \
        return names;                                                                      \
    }

// In text, `zero_to_one` is "zero-to-one", and `auto_` is "auto".
#define MTS_ENUM(Name, ...)                                        \
    enum class Name : unsigned char { __VA_ARGS__ };               \
    inline const Names& names_of(Name) {                           \
        static const Names names = enumerator_names(#__VA_ARGS__); \
        return names;                                              \
    }

namespace mts {

struct TieFields {
    auto operator()(auto&... members) const { return std::tie(members...); }
};

template <class T>
concept HasFields = requires {
    T::field_names();
};

template <class T>
inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;

// Calls `visit(name, member)`.
template <class Struct, class Visit>
void for_each_field(Struct& object, const Visit& visit) {
    const std::string* name = Struct::field_names().data();
    std::apply([&](auto&... members) { (visit(*name++, members), ...); }, object.fields());
}

inline Names enumerator_names(std::string_view list) {
    Names names = split(list, ',');
    for (std::string& name : names)
        name = replace_all(name.substr(0, name.find_last_not_of('_') + 1), "_", "-");
    return names;
}

template <class Enum>
const std::string& name_of(Enum value) {
    return names_of(value)[static_cast<std::size_t>(value)];
}

template <class Enum>
Enum parse_enum(std::string_view text) {
    return static_cast<Enum>(parse_name("value", text, names_of(Enum{})));
}

}  // namespace mts

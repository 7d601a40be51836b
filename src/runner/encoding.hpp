// Plain data to and from CBOR, for the messages between a parent and its workers.
#pragma once

#include <bit>
#include <glm/glm.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "core/image.hpp"
#include "settings/settings.hpp"

namespace nlohmann {

template <class T>
struct adl_serializer<std::optional<T>> {
    static void to_json(json& out, const std::optional<T>& value) { out = value ? json(*value) : json(); }
    static void from_json(const json& in, std::optional<T>& value) {
        value = in.is_null() ? std::nullopt : std::optional(in.get<T>());
    }
};

template <class... Types>
struct adl_serializer<std::variant<Types...>> {
    static void to_json(json& out, const std::variant<Types...>& value) {
        std::visit([&](const auto& held) { out = json::array({value.index(), held}); }, value);
    }
    static void from_json(const json& in, std::variant<Types...>& value) {
        std::size_t index = 0;
        ((index++ == in[0] ? void(value = in[1].get<Types>()) : void()), ...);
    }
};

// Millions of these go as one block of bytes. Both ends are the same program, so the layout is the machine's
// own.
template <class T>
concept InBulk = std::is_same_v<T, glm::vec3> || std::is_same_v<T, float> || std::is_same_v<T, std::uint32_t>;

template <InBulk T>
struct adl_serializer<std::vector<T>> {
    static void to_json(json& out, const std::vector<T>& values) {
        const auto* bytes = reinterpret_cast<const std::uint8_t*>(values.data());
        out = json::binary({bytes, bytes + values.size() * sizeof(T)});
    }
    static void from_json(const json& in, std::vector<T>& values) {
        values.resize(in.get_binary().size() / sizeof(T));
        std::copy(in.get_binary().begin(), in.get_binary().end(),
                  reinterpret_cast<std::uint8_t*>(values.data()));
    }
};

template <>
struct adl_serializer<glm::dmat4> {
    using Numbers = std::array<double, 16>;
    static void to_json(json& out, const glm::dmat4& matrix) { out = std::bit_cast<Numbers>(matrix); }
    static void from_json(const json& in, glm::dmat4& matrix) {
        matrix = std::bit_cast<glm::dmat4>(in.get<Numbers>());
    }
};

template <mts::HasFields T>
struct adl_serializer<T> {
    static void to_json(json& out, const T& object) {
        out = json::array();
        mts::for_each_field(object,
                            [&](const std::string&, const auto& member) { out.emplace_back(member); });
    }
    static void from_json(const json& in, T& object) {
        auto next = in.begin();
        mts::for_each_field(object, [&](const std::string&, auto& member) { (next++)->get_to(member); });
    }
};

}  // namespace nlohmann

namespace mts {

inline void to_json(nlohmann::json& out, const Setup& setup) {
    out = nlohmann::json::array({setup.formula_origin});
    for (const Setting& setting : settings())
        std::visit([&](auto member) { out.emplace_back(setup.*member); }, setting.field.member);
}

inline void from_json(const nlohmann::json& in, Setup& setup) {
    auto next = in.begin();
    (next++)->get_to(setup.formula_origin);
    for (const Setting& setting : settings())
        std::visit([&](auto member) { (next++)->get_to(setup.*member); }, setting.field.member);
}

inline void to_json(nlohmann::json& out, const Image& image) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(image.pixels.data());
    out = {image.width, image.height,
           nlohmann::json::binary({bytes, bytes + image.pixels.size() * sizeof(Pixel)})};
}

inline void from_json(const nlohmann::json& in, Image& image) {
    image = Image(in[0], in[1]);
    std::copy(in[2].get_binary().begin(), in[2].get_binary().end(),
              reinterpret_cast<std::uint8_t*>(image.pixels.data()));
}

template <class T>
std::string encode(const T& value) {
    std::string bytes;
    nlohmann::json::to_cbor(nlohmann::json(value), bytes);
    return bytes;
}

template <class T>
T decode(std::string_view bytes) {
    return nlohmann::json::from_cbor(bytes).get<T>();
}

}  // namespace mts

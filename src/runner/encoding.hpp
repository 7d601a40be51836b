// Plain data to and from bytes, for the messages between a parent and its workers. Both ends are the same
// program, so the layout is the machine's own and needs no names or versions.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <type_traits>

#include "core/fields.hpp"

namespace mts {

struct Setup;

// A message that is being written or read. One walk over a value serves for both.
class Message {
public:
    Message() = default;
    explicit Message(std::string_view received) : reading_(true), unread_(received) {}

    // Appends these bytes, or fills them in.
    void transfer(void* data, std::size_t size);
    std::string take_bytes() { return std::move(written_); }

private:
    bool reading_ = false;
    std::string_view unread_;
    std::string written_;
};

void transfer(Message& message, Setup& setup);
void transfer(Message& message, std::map<std::string, std::string>& texts);

template <class T>
void transfer(Message& message, T& value) {
    static_assert(!std::is_pointer_v<T>, "an address means nothing in another process");
    if constexpr (std::is_trivially_copyable_v<T>) {
        message.transfer(&value, sizeof value);
    } else if constexpr (HasFields<T>) {
        std::apply([&](auto&... members) { (transfer(message, members), ...); }, value.fields());
    } else if constexpr (is_optional<T>) {
        bool present = value.has_value();
        transfer(message, present);
        if (!present) return value.reset();
        transfer(message, value ? *value : value.emplace());
    } else {
        std::size_t size = value.size();
        transfer(message, size);
        value.resize(size);
        if constexpr (std::is_trivially_copyable_v<typename T::value_type>) {
            message.transfer(value.data(), size * sizeof(typename T::value_type));
        } else {
            for (auto& item : value) transfer(message, item);
        }
    }
}

template <class... Types>
std::string encode(Types... values) {
    Message message;
    (transfer(message, values), ...);
    return message.take_bytes();
}

template <class T>
T decode(Message& message) {
    T value{};
    transfer(message, value);
    return value;
}

template <class T>
T decode(std::string_view bytes) {
    Message message(bytes);
    return decode<T>(message);
}

}  // namespace mts

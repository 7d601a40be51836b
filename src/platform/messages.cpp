#include "platform/messages.hpp"

#include <cstring>

namespace mts {
namespace {

void put(std::string& bytes, std::size_t number) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void put(std::string& bytes, const std::string& text) {
    put(bytes, text.size());
    bytes += text;
}

std::size_t take_number(std::string_view& bytes) {
    std::size_t number = 0;
    std::memcpy(&number, bytes.data(), sizeof number);
    bytes.remove_prefix(sizeof number);
    return number;
}

std::string take_text(std::string_view& bytes) {
    const std::size_t size = take_number(bytes);
    std::string text(bytes.substr(0, size));
    bytes.remove_prefix(size);
    return text;
}

}  // namespace

std::string encode(const Message& message) {
    std::string body;
    put(body, static_cast<std::size_t>(message.kind));
    put(body, message.records.size());
    for (const Record& record : message.records) {
        put(body, record.size());
        for (const auto& [column, text] : record) {
            put(body, column);
            put(body, text);
        }
    }
    std::string bytes;
    put(bytes, body);
    return bytes;
}

std::optional<Message> take_message(std::string& inbox) {
    std::string_view bytes = inbox;
    if (bytes.size() < sizeof(std::size_t)) return std::nullopt;
    const std::size_t size = take_number(bytes);
    if (bytes.size() < size) return std::nullopt;
    Message message{static_cast<Message::Kind>(take_number(bytes)), {}};
    message.records.resize(take_number(bytes));
    for (Record& record : message.records) {
        for (std::size_t cells = take_number(bytes); cells > 0; --cells) {
            std::string column = take_text(bytes);
            record[std::move(column)] = take_text(bytes);
        }
    }
    inbox.erase(0, sizeof size + size);
    return message;
}

}  // namespace mts

// What a worker sends its parent. Both ends are the same program, so the layout is the machine's own.
#pragma once

#include <optional>
#include <string>

#include "core/record.hpp"

namespace mts {

struct Message {
    enum class Kind { heartbeat, result, input_error, environment_error };
    Kind kind;
    Records records;
};

std::string encode(const Message& message);

// Removes the first message from `inbox`, if all of it has arrived.
std::optional<Message> take_message(std::string& inbox);

}  // namespace mts

// A user's command, which answers lines on its standard input with lines on its standard output.
#pragma once

#include <memory>
#include <string>

#include "core/text.hpp"

namespace mts {

// What it writes to standard error is passed on. Neither it nor anything that it starts outlives this object.
class Conversation {
public:
    explicit Conversation(const std::string& command);
    ~Conversation();

    void send(std::string line);

    // Throws EnvironmentError if it ends, takes longer, or sends more. The message starts with a verb.
    std::string receive(double timeout_seconds, std::size_t max_bytes);

    // Of its standard error.
    Names last_messages();

private:
    class Process;
    std::unique_ptr<Process> process_;
};

}  // namespace mts

#pragma once

#include <stdexcept>
#include <string>

#include "gl/handle.hpp"

namespace mts {

// Holds the driver's log. Whose fault it is depends on who wrote the source, which only the caller knows.
struct CompileError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Program {
public:
    Program(const std::string& vertex_source, const std::string& fragment_source, bool capture_position);

    void use() const;
    int uniform(const char* name) const;

private:
    ProgramHandle handle_;
};

}  // namespace mts

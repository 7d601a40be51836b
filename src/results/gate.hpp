// The outcome of a gate, in the forms that people and CI systems read.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/record.hpp"
#include "results/curves.hpp"

namespace mts {

struct Replay {
    Setup setup;
    Fight fight;

    std::string command() const;
};

struct GateCase {
    std::string name;
    std::string outcome;  // one word, such as "pass", "regression" or "improvement"
    bool failed;
    std::string message;
    std::string replay{};  // a command
    Record figures{};
};

struct GateReport {
    std::string command;
    std::string headline;
    Names notes;
    std::vector<GateCase> cases;

    std::size_t failures() const;
};

// Unchanged cases are counted in the headline, and listed only for machines.
std::string to_text(const GateReport& report);
std::string to_markdown(const GateReport& report);
std::string to_junit(const GateReport& report);
std::string to_json(const GateReport& report);

}  // namespace mts

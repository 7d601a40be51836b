#include "core/log.hpp"

#include <cstdio>
#include <set>

#include "core/text.hpp"

namespace mts {

void note(std::string_view message) {
    // A closed standard error is no reason to lose a measurement.
    (void)std::fputs((for_log(message) + "\n").c_str(), stderr);
}

void warn(std::string_view message) { note("warning: " + std::string(message)); }

void warn_once(const std::string& message) {
    static std::set<std::string> given;
    if (given.insert(message).second) warn(message);
}

}  // namespace mts

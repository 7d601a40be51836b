// Takes the user's folders out of what is written to a file, so that a report can be passed on as it is.
#pragma once

#include <map>
#include <set>

#include "results/gate.hpp"

namespace mts {

class PrivatePaths {
public:
    // One that lies under the current folder is then named from there, and any other by its name alone.
    void add_file(const std::string& path);

    // A command line that names a place outside the current folder becomes COMMAND.
    void add_command(const std::string& command);

    std::string hidden(std::string_view text) const;
    Row hidden(Row row) const;
    GateReport hidden(GateReport report) const;

private:
    void add(const std::string& text, const std::string& shown);

    std::map<std::string, std::string, std::less<>> shown_;
    std::set<std::size_t, std::greater<>> lengths_;  // of its keys
    std::map<std::string, Names> namesakes_;         // by their name
};

}  // namespace mts

// A row of text cells by column name: what workers send back and what files hold.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace mts {

using Record = std::map<std::string, std::string, std::less<>>;
using Records = std::vector<Record>;

// A column that the record lacks reads as an empty cell.
inline const std::string& cell(const Record& record, std::string_view column) {
    static const std::string empty;
    const auto found = record.find(column);
    return found == record.end() ? empty : found->second;
}

}  // namespace mts

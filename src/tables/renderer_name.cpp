#include "tables/renderer_name.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace mts {
namespace {

// Such as 17.0.6, 6.8.0-45-generic or d3d11-31.0.15.3623; all from its first digit on is dropped.
std::string without_version(const std::string& word) {
    const std::size_t point = word.find('.');
    if (point == std::string::npos || point == 0 || word[point - 1] < '0' || word[point - 1] > '9')
        return word;
    const std::size_t before = word.find_last_not_of("0123456789", point - 1);
    return before == std::string::npos ? "" : word.substr(0, word[before] == '-' ? before : before + 1);
}

}  // namespace

// Only what follows the first bracket is the driver's: in "V3D 4.2" the number is the hardware's.
std::string device_in_name(std::string_view renderer) {
    const std::string name = lower(renderer);
    const std::size_t bracket = std::min(name.find(" ("), name.size());
    std::string details = name.substr(bracket);
    std::replace_if(
        details.begin(), details.end(), [](char c) { return c == '(' || c == ')' || c == ',' || c == '/'; },
        ' ');
    Names words{name.substr(0, bracket)};
    for (const std::string& word : split(details, ' ')) {
        const std::string kept = without_version(word);
        if (!contains({"", "llvm", "aco", "drm", "radeonsi"}, kept)) words.push_back(kept);
    }
    return join(words, " ");
}

}  // namespace mts

#include "search/preferred_numbers.hpp"

#include <array>
#include <cmath>

#include "core/numbers.hpp"

namespace mts {
namespace {

constexpr std::array preferred{100, 125, 160, 200, 250, 320, 400, 500, 630, 800};

}  // namespace

double preferred_number(int level) {
    const int decade = (level + 1000) / 10 - 100;
    return *try_number(std::to_string(preferred.at(static_cast<std::size_t>(level - 10 * decade))) + "e" +
                       std::to_string(decade - 2));
}

int level_at_most(double value) {
    int level = static_cast<int>(std::floor(10 * std::log10(value))) + 2;
    while (preferred_number(level) > value) --level;
    return level;
}

}  // namespace mts

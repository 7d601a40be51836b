#include "depth/format.hpp"

#include <fmt/format.h>

#include "core/numbers.hpp"

namespace mts {

const std::vector<Format>& formats() {
    static const std::vector<Format> all = {
        {"d16", 16, false, false, 2}, {"d24", 24, false, false, 4}, {"d24s8", 24, false, true, 4},
        {"d32", 32, false, false, 4}, {"d32f", 32, true, false, 4}, {"d32fs8", 32, true, true, 8},
    };
    return all;
}

Names format_names() {
    Names names;
    for (const Format& format : formats()) names.push_back(format.name);
    return names;
}

const Format& find_format(std::string_view name) {
    static const Format unknown{std::string(engines_format), 0, false, false, 0};
    if (lower(name) == engines_format) return unknown;
    return formats()[parse_name("format", name, format_names())];
}

double format_step(const Format& format, double d, bool downwards) {
    if (!format.floating) return 1 / (std::ldexp(1.0, format.bits) - 1);
    const float stored = float_at_most(std::clamp(d, 0.0, 1.0));
    // Nothing is stored above 1, and the step below a power of two is half the step above it.
    return float_step(stored == 1 || (downwards && stored == d) ? previous_float(stored) : stored);
}

std::string Storage::text() const { return fmt::format("{}-bit {}", bits, floating ? "float" : "fixed"); }

Storage Storage::parse(std::string_view text) {
    return {parse_integer(text.substr(0, text.find('-')), 0, 200),
            parse_name("storage", text.substr(text.rfind(' ') + 1), {"fixed", "float"}) == 1};
}

}  // namespace mts

// Depth buffer formats, as they are asked for. What a driver really stores is measured in render/storage.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/fields.hpp"

namespace mts {

struct Storage {
    int bits = 0;
    bool floating = false;
    MTS_FIELDS(bits, floating)
    bool operator==(const Storage&) const = default;

    // Such as "24-bit fixed".
    std::string text() const;
    static Storage parse(std::string_view text);
};

struct Format {
    std::string name;
    int bits;
    bool floating;
    bool stencil;
    int bytes;  // a sample, with the padding that hardware usually adds

    Storage storage() const { return {bits, floating}; }
};

// In place of a format, where the user's own renderer draws. Nothing is known of its depth.
constexpr std::string_view engines_format = "engine";

const std::vector<Format>& formats();
Names format_names();
const Format& find_format(std::string_view name);

// The distance from stored depth `d` to the next value that the format can hold, upwards or downwards.
double format_step(const Format& format, double d, bool downwards);

}  // namespace mts

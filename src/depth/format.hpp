// Depth buffer formats, as they are asked for. What a driver really stores is measured in render/storage.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/text.hpp"

namespace mts {

struct Format {
    std::string name;
    int bits;
    bool floating;
    bool stencil;
    int bytes;  // a sample, with the padding that hardware usually adds
};

const std::vector<Format>& formats();
Names format_names();
const Format& find_format(std::string_view name);

// The distance from stored depth `d` to the next value that the format can hold, upwards or downwards.
double format_step(const Format& format, double d, bool downwards);

// Such as "24-bit fixed".
std::string describe_storage(int bits, bool floating);

}  // namespace mts

#pragma once

#include <cstdint>
#include <vector>

#include "core/fields.hpp"

namespace mts {

struct Pixel {
    std::uint8_t r = 0;
    std::uint8_t g = 0;
    std::uint8_t b = 0;
    std::uint8_t a = 255;
    bool operator==(const Pixel&) const = default;
};

// Rows run from the bottom up, as in OpenGL.
struct Image {
    int width = 0;
    int height = 0;
    std::vector<Pixel> pixels;
    MTS_FIELDS(width, height, pixels)

    Image() = default;
    Image(int width, int height) : width(width), height(height), pixels(index(0, height)) {}

    std::size_t index(int x, int y) const {
        return static_cast<std::size_t>(static_cast<long>(y) * width + x);
    }
    Pixel& at(int x, int y) { return pixels[index(x, y)]; }
    const Pixel& at(int x, int y) const { return pixels[index(x, y)]; }
};

}  // namespace mts

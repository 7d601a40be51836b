#include "report/png.hpp"

#include <stb_image_write.h>

#include "core/error.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"

namespace mts {
namespace {

constexpr std::size_t png_header_bytes = 33;
// A text chunk, between its length and its checksum.
constexpr std::string_view software_chunk{"\0\0\0\x0CtEXtSoftware\0mts\xD7\xCC\xF1\x40", 24};

}  // namespace

void write_png(const std::string& path, const Image& image) {
    std::string bytes;
    const auto append = [](void* to, void* data, int size) {
        static_cast<std::string*>(to)->append(static_cast<const char*>(data), static_cast<std::size_t>(size));
    };
    stbi_flip_vertically_on_write(1);
    if (stbi_write_png_to_func(append, &bytes, image.width, image.height, 4, image.pixels.data(), 0) == 0) {
        throw EnvironmentError("out of memory while encoding {}", path);
    }
    write_file(path, bytes.insert(png_header_bytes, software_chunk));
}

bool is_own_png(std::string_view start) { return start.find(software_chunk) == png_header_bytes; }

std::string save_png(const std::string& stem, const Image& image) {
    std::string path = stem + ".png";
    for (int number = 2;
         file_exists(path) && (is_stream(path) || !is_own_png(read_start(path, 100).value_or(""))); ++number)
        path = fmt::format("{}-{}.png", stem, number);
    write_png(path, image);
    return path;
}

}  // namespace mts

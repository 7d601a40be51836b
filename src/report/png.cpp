#include "report/png.hpp"

#include <stb_image_write.h>

#include "core/error.hpp"
#include "platform/files.hpp"

namespace mts {

void write_png(const std::string& path, const Image& image) {
    std::string bytes;
    const auto append = [](void* to, void* data, int size) {
        static_cast<std::string*>(to)->append(static_cast<const char*>(data), static_cast<std::size_t>(size));
    };
    stbi_flip_vertically_on_write(1);
    if (stbi_write_png_to_func(append, &bytes, image.width, image.height, 4, image.pixels.data(), 0) == 0) {
        throw EnvironmentError("out of memory while encoding {}", path);
    }
    write_file(path, bytes);
}

}  // namespace mts

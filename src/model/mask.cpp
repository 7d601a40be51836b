#include "model/model_builder.hpp"

#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#include <stb_image.h>

#include <algorithm>

#include "core/error.hpp"

namespace mts {

std::optional<CutOutMask> read_mask(const std::string& bytes, const MaskSource& source) {
    constexpr int max_texture_side = 16'384;
    constexpr int max_mask_side = 1024;  // with its mirror image, what every OpenGL ES 3.0 device can hold

    const bool is_jpeg = bytes.starts_with("\xFF\xD8");
    if (!is_jpeg && !bytes.starts_with("\x89PNG")) throw InputError("only PNG and JPEG are read");
    if (is_jpeg && !source.grey_is_alpha && source.cutoff <= 1) return std::nullopt;
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    const auto size = static_cast<int>(bytes.size());
    glm::ivec2 sides(0);
    int channels = 0;
    if (stbi_info_from_memory(data, size, &sides.x, &sides.y, &channels) != 0 &&
        std::max(sides.x, sides.y) > max_texture_side)
        throw InputError("it is past the limit of {} pixels a side", max_texture_side);
    const std::unique_ptr<stbi_uc, void (*)(void*)> texels(
        stbi_load_from_memory(data, size, &sides.x, &sides.y, &channels, 2), stbi_image_free);
    if (!texels) throw InputError("it is damaged");
    const long channel = source.grey_is_alpha && channels % 2 == 1 ? 0 : 1;

    const glm::ivec2 kept = glm::min(sides, max_mask_side);
    CutOutMask mask{kept.x * (source.wrap_u == Wrap::mirror ? 2 : 1),
                    kept.y * (source.wrap_v == Wrap::mirror ? 2 : 1),
                    {},
                    {source.wrap_u == Wrap::clamp, source.wrap_v == Wrap::clamp}};
    const auto texel = [&](int at, int axis) {
        return long{std::min(at, 2 * kept[axis] - 1 - at)} * sides[axis] / kept[axis];
    };
    for (int y = 0; y < mask.height; ++y) {
        for (int x = 0; x < mask.width; ++x) {
            const stbi_uc alpha = texels.get()[2 * (texel(y, 1) * sides.x + texel(x, 0)) + channel];
            mask.covers.push_back(alpha >= 255 * source.cutoff ? 255 : 0);
        }
    }
    return std::ranges::count(mask.covers, 0) > 0 ? std::optional(std::move(mask)) : std::nullopt;
}

}  // namespace mts

#include "report/page_pictures.hpp"

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/log.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"

namespace mts {
namespace {

constexpr std::size_t max_picture_bytes = 16 << 20;

std::string read_png(const std::string& folder, const std::string& path) {
    if (!lies_within(folder, path) && !lies_within("", path))
        throw InputError("it is outside the result's folder and the current one");
    std::string bytes = is_stream(path) ? "" : read_file(path, max_picture_bytes);
    if (!bytes.starts_with("\x89PNG\r\n")) throw InputError("it is not a PNG file");
    return bytes;
}

}  // namespace

Cell PagePictures::add(const std::string& result, const std::string& picture) {
    if (picture.empty() || is_on_another_machine(picture)) return {};
    std::string path = path_from(folder_of(result), picture);
    if (!file_exists(path) && file_exists(picture)) path = picture;
    const auto [found, added] = places_.try_emplace(path);
    try {
        if (!added) return found->second;
        rows_.push_back({{"data", "data:image/png;base64," + to_base64(read_png(folder_of(result), path))}});
        found->second = to_cell(rows_.size() - 1);
    } catch (const InputError& error) {
        warn(fmt::format("{} is left out of the page: {}", path, error.what()));
    }
    return found->second;
}

}  // namespace mts

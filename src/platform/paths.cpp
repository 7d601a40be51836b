#include "platform/files.hpp"

#include <uv.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <random>

#include "platform/system.hpp"

namespace mts {
namespace {

namespace fs = std::filesystem;

fs::path native(const std::string& path) { return {std::u8string(path.begin(), path.end())}; }

std::string utf8(const fs::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

}  // namespace

std::string folder_of(const std::string& path) { return utf8(native(path).parent_path()); }
std::string name_in_folder(const std::string& path) { return utf8(native(path).filename()); }

std::string path_from(const std::string& folder, const std::string& path) {
    return utf8((native(folder) / native(path)).make_preferred());
}

std::string path_between(const std::string& folder, const std::string& path) {
    const std::u8string way =
        native(real_path(path)).lexically_proximate(native(real_path(folder))).generic_u8string();
    return {way.begin(), way.end()};
}

std::optional<std::string> way_down(const std::string& folder, const std::string& path) {
    std::string way = path_between(folder, path);
    if (leaves_its_folder(way) || !native(real_path(folder)).has_relative_path()) return std::nullopt;
    return way;
}

bool leaves_its_folder(const std::string& path) {
    const fs::path parts = native(path);
    return parts.has_root_path() || std::find(parts.begin(), parts.end(), "..") != parts.end();
}

bool is_on_another_machine(const std::string& path) { return replace_all(path, "\\", "/").starts_with("//"); }

std::string absolute_path(const std::string& path) {
    std::error_code error;
    return path.empty() ? "" : utf8(fs::absolute(native(path), error));
}

// By libuv, since MinGW's std::filesystem does not follow links.
std::string real_path(const std::string& path) {
    std::string whole = absolute_path(path.empty() ? "." : path);
    uv_fs_t request;
    const bool exists = uv_fs_realpath(nullptr, &request, whole.c_str(), nullptr) == 0;
    if (exists) whole = static_cast<const char*>(request.ptr);
    uv_fs_req_cleanup(&request);
    if (exists || folder_of(whole) == whole) return whole;
    return utf8((native(real_path(folder_of(whole))) / native(whole).filename()).lexically_normal());
}

std::string program_path() {
    std::array<char, 1 << 15> path{};
    std::size_t size = path.size();
    uv_exepath(path.data(), &size);
    return path.data();
}

std::string new_temporary_path(const std::string& name) {
    std::error_code error;
    return utf8(fs::temp_directory_path(error) / (std::to_string(std::random_device()()) + "-" + name));
}

bool is_folder(const std::string& path) {
    std::error_code error;
    return fs::is_directory(native(path), error);
}

bool same_file(const std::string& a, const std::string& b) {
    return !is_stream(a) && names_are_equal(real_path(a), real_path(b));
}

bool lies_within(const std::string& folder, const std::string& path) {
    const fs::path outer = native(real_path(folder));
    const fs::path inner = native(real_path(path));
    return std::mismatch(outer.begin(), outer.end(), inner.begin(), inner.end()).first == outer.end();
}

bool is_stream(const std::string& path) {
    std::error_code error;
    return path == "-" || is_device_name(path) || fs::is_other(native(path), error);
}

}  // namespace mts

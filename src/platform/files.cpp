// Through libuv, whose calls take UTF-8 and write no text mode on Windows too.
#include "platform/files.hpp"

#include <uv.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

constexpr int default_mode = 0666;
constexpr int standard_input = 0;
constexpr int standard_output = 1;

// A libuv call that blocks. Negative results are errors.
template <class Function, class... Arguments>
int call(Function function, Arguments... arguments) {
    uv_fs_t request;
    const int result = function(nullptr, &request, arguments..., nullptr);
    uv_fs_req_cleanup(&request);
    return result;
}

template <class Function, class File>
std::optional<uv_stat_t> status_of(Function function, File file) {
    uv_fs_t request;
    const bool found = function(nullptr, &request, file, nullptr) == 0;
    const auto status = found ? std::optional(request.statbuf) : std::nullopt;
    uv_fs_req_cleanup(&request);
    return status;
}

struct Closer {
    explicit Closer(int file) : file(file) {}
    Closer(const Closer&) = delete;
    Closer& operator=(const Closer&) = delete;
    ~Closer() {
        if (file > 2) call(uv_fs_close, file);
    }

    int file;
};

[[noreturn]] void cannot_write(const std::string& path, int cause) {
    const char* measured = is_out_of_space(cause) ? "free some space"
                           : cause == UV_ENOENT   ? "create its folder"
                           : cause == UV_EBUSY    ? "close it in the program that has it open"
                                                  : "check the path and its permissions";
    throw EnvironmentError("cannot write {}: {}; {}, or choose another place",
                           path == "-" ? "to standard output" : path, describe_error(cause), measured);
}

int checked(int result, const std::string& path) {
    if (result < 0) cannot_write(path, result);
    return result;
}

std::string scratch_name(const std::string& target) {
    return fmt::format("{}.{}.tmp", target, uv_os_getpid());
}

int create(const std::string& file, const std::string& shown, int flags) {
    return checked(call(uv_fs_open, file.c_str(), UV_FS_O_WRONLY | UV_FS_O_CREAT | flags, default_mode),
                   shown);
}

// At `offset`, or at the file's own position if that is negative.
int write_all(int file, std::string_view bytes, std::int64_t offset = -1) {
    while (!bytes.empty()) {
        const uv_buf_t buffer =
            uv_buf_init(const_cast<char*>(bytes.data()),
                        static_cast<unsigned>(std::min<std::size_t>(bytes.size(), 1 << 30)));
        const int written = call(uv_fs_write, file, &buffer, 1U, offset);
        if (written < 0) return written;
        bytes.remove_prefix(static_cast<std::size_t>(written));
        if (offset >= 0) offset += written;
    }
    return 0;
}

std::size_t size_of(int file) { return status_of(uv_fs_fstat, file).value_or(uv_stat_t{}).st_size; }

}  // namespace

std::string read_file(const std::string& path, std::size_t max_bytes) {
    const auto unreadable = [&](int cause) {
        return InputError("cannot read {}: {}", path, describe_error(cause));
    };
    const auto require_within_limit = [&](std::size_t size) {
        if (size > max_bytes)
            throw InputError("{} is past the limit of {}", path == "-" ? "standard input" : path,
                             max_bytes < (1 << 20) ? fmt::format("{} KiB", max_bytes >> 10)
                                                   : fmt::format("{} MiB", max_bytes >> 20));
    };
    if (path != "-" && is_folder(path)) throw unreadable(UV_EISDIR);
    const Closer opened(path == "-" ? standard_input : call(uv_fs_open, path.c_str(), UV_FS_O_RDONLY, 0));
    if (opened.file < 0) throw unreadable(opened.file);
    require_within_limit(size_of(opened.file));

    std::string bytes;
    bytes.reserve(size_of(opened.file));
    std::array<char, 1 << 16> space{};
    const uv_buf_t buffer = uv_buf_init(space.data(), static_cast<unsigned>(space.size()));
    // On Windows, a pipe ends with an error.
    for (int count = 1; count != 0 && count != UV_EOF;) {
        count = call(uv_fs_read, opened.file, &buffer, 1U, -1);
        if (count < 0 && count != UV_EINTR && count != UV_EOF) throw unreadable(count);
        if (count > 0) bytes.append(space.data(), static_cast<std::size_t>(count));
        require_within_limit(bytes.size());
    }
    return bytes;
}

std::optional<std::string> read_start(const std::string& path, std::size_t bytes) {
    const Closer opened(call(uv_fs_open, path.c_str(), UV_FS_O_RDONLY, 0));
    if (opened.file < 0) return std::nullopt;
    std::string start(std::min(bytes, size_of(opened.file)), '\0');
    const uv_buf_t buffer = uv_buf_init(start.data(), static_cast<unsigned>(start.size()));
    if (call(uv_fs_read, opened.file, &buffer, 1U, 0) != std::ssize(start)) return std::nullopt;
    return start;
}

bool file_exists(const std::string& path) { return call(uv_fs_access, path.c_str(), F_OK) == 0; }

void require_writable(const std::string& path) {
    if (is_stream(path)) return;
    if (is_folder(path)) cannot_write(path, UV_EISDIR);
    // Opening it also shows whether a spreadsheet holds it, which on Windows keeps it from being replaced.
    if (file_exists(path)) const Closer existing(create(path, path, 0));
    const std::string scratch = scratch_name(real_path(path));
    call(uv_fs_close, create(scratch, path, UV_FS_O_TRUNC));
    call(uv_fs_unlink, scratch.c_str());
}

void write_file(const std::string& path, std::string_view bytes) {
    if (is_stream(path)) {
        const Closer stream(path == "-" ? standard_output : create(path, path, UV_FS_O_APPEND));
        checked(write_all(stream.file, bytes), path);
        return;
    }
    // The file behind any links, so that a link is written through and not replaced.
    const std::string target = real_path(path);
    const std::string scratch = scratch_name(target);
    const int file = create(scratch, path, UV_FS_O_TRUNC);
    if (const auto old = status_of(uv_fs_stat, target.c_str()))
        call(uv_fs_fchmod, file, static_cast<int>(old->st_mode));
    int result = write_all(file, bytes);
    if (result == 0) result = call(uv_fs_fsync, file);
    call(uv_fs_close, file);
    if (result == 0) result = call(uv_fs_rename, scratch.c_str(), target.c_str());
    if (result != 0) call(uv_fs_unlink, scratch.c_str());
    checked(result, path);
}

void remove_file(const std::string& path) { call(uv_fs_unlink, path.c_str()); }

void make_folder(const std::string& path) {
    if (!is_folder(path)) {
        const std::string parent = folder_of(path);
        if (!parent.empty() && parent != path && !file_exists(parent)) make_folder(parent);
        const int result = call(uv_fs_mkdir, path.c_str(), 0777);
        if (!is_folder(path)) cannot_write(path, result == UV_EEXIST ? UV_ENOTDIR : result);
    }
    checked(call(uv_fs_access, path.c_str(), W_OK), path);
}

void require_unfinished_run(const std::string& path, std::string_view start) {
    if (!start.starts_with(read_start(path, start.size()).value_or("")))
        throw InputError("{} is in the way, and is not as an unfinished run left it; move it away", path);
}

void keep_as_old(const std::string& path, std::string_view start) {
    require_unfinished_run(path + ".old", start);
    write_file(path + ".old", read_file(path, SIZE_MAX));
}

// Not in append mode, in which Windows lets a file be neither locked nor cut.
AppendFile::AppendFile(std::string path) : path_(std::move(path)), file_(create(path_, path_, 0)) {
    if (try_lock(file_)) return;
    call(uv_fs_close, file_);
    throw EnvironmentError("another run is writing {}; wait for it, or choose another output", path_);
}

AppendFile::~AppendFile() { call(uv_fs_close, file_); }

void AppendFile::append(std::string_view bytes) {
    checked(write_all(file_, bytes, static_cast<std::int64_t>(size_of(file_))), path_);
}

void AppendFile::truncate(std::size_t size) {
    checked(call(uv_fs_ftruncate, file_, static_cast<std::int64_t>(size)), path_);
}

}  // namespace mts

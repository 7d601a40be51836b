#include "platform/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include "core/error.hpp"

namespace mts {
namespace {

namespace fs = std::filesystem;
constexpr mode_t default_mode = 0666;

[[noreturn]] void cannot_write(const std::string& path, int cause = errno) {
    const char* remedy = cause == ENOSPC || cause == EFBIG || cause == EDQUOT ? "free some space"
                         : cause == ENOENT                                    ? "create its folder"
                                           : "check the path and its permissions";
    throw EnvironmentError("cannot write {}: {}; {}, or choose another place",
                           path == "-" ? "to standard output" : path, std::strerror(cause), remedy);
}

// The file behind any links, so that a link is written through and not replaced.
std::string destination(const std::string& path) {
    std::error_code error;
    const fs::path resolved = fs::weakly_canonical(path, error);
    return error ? path : resolved.string();
}

std::string scratch_name(const std::string& target) { return fmt::format("{}.{}.tmp", target, getpid()); }

Descriptor create(const std::string& file, const std::string& shown, int flags) {
    Descriptor opened(open(file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | flags, default_mode));
    if (opened.get() < 0) cannot_write(shown);
    return opened;
}

}  // namespace

Descriptor::Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
}

Descriptor::~Descriptor() {
    if (number_ >= 0) close(number_);
}

bool Descriptor::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t written = ::write(number_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) return false;
        if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    }
    return true;
}

std::string read_file(const std::string& path, std::size_t most_bytes) {
    const auto unreadable = [&] { return InputError("cannot read {}: {}", path, std::strerror(errno)); };
    const auto require_within_limit = [&](std::size_t size) {
        if (size > most_bytes)
            throw InputError("{} is past the limit of {}", path == "-" ? "standard input" : path,
                             most_bytes < (1 << 20) ? fmt::format("{} KiB", most_bytes >> 10)
                                                    : fmt::format("{} MiB", most_bytes >> 20));
    };
    const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
    struct stat status {};
    if (file.get() < 0 || fstat(file.get(), &status) != 0) throw unreadable();
    require_within_limit(static_cast<std::size_t>(status.st_size));
    std::string bytes;
    bytes.reserve(static_cast<std::size_t>(status.st_size));
    std::array<char, 1 << 16> buffer{};
    while (const ssize_t count = read(file.get(), buffer.data(), buffer.size())) {
        if (count < 0 && errno != EINTR) throw unreadable();
        if (count > 0) bytes.append(buffer.data(), static_cast<std::size_t>(count));
        require_within_limit(bytes.size());
    }
    return bytes;
}

std::string folder_of(const std::string& path) { return fs::path(path).parent_path().string(); }

std::string absolute_path(const std::string& path) { return path.empty() ? "" : fs::absolute(path).string(); }

bool is_absolute(const std::string& path) { return fs::path(path).is_absolute(); }

bool file_exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

bool same_file(const std::string& a, const std::string& b) {
    std::error_code error;
    return !is_stream(a) && destination(fs::absolute(a, error)) == destination(fs::absolute(b, error));
}

bool is_stream(const std::string& path) {
    std::error_code error;
    return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" || fs::is_other(path, error);
}

void require_writable(const std::string& path) {
    if (is_stream(path)) return;
    std::error_code error;
    if (fs::is_directory(path, error)) cannot_write(path, EISDIR);
    if (file_exists(path) && access(path.c_str(), W_OK) != 0) cannot_write(path);
    const std::string scratch = scratch_name(destination(path));
    create(scratch, path, O_TRUNC);
    unlink(scratch.c_str());
}

void write_file(const std::string& path, std::string_view bytes) {
    if (is_stream(path)) {
        const Descriptor stream = path == "-" ? Descriptor(dup(STDOUT_FILENO)) : create(path, path, O_APPEND);
        if (!stream.write(bytes)) cannot_write(path);
        return;
    }
    const std::string target = destination(path);
    const std::string scratch = scratch_name(target);
    const Descriptor file = create(scratch, path, O_TRUNC);
    struct stat old {};
    if (stat(target.c_str(), &old) == 0) fchmod(file.get(), old.st_mode);
    if (!file.write(bytes) || fsync(file.get()) != 0 || rename(scratch.c_str(), target.c_str()) != 0) {
        const int cause = errno;
        unlink(scratch.c_str());
        cannot_write(path, cause);
    }
}

void make_folder(const std::string& path) {
    std::error_code error;
    fs::create_directories(path, error);
    if (error) cannot_write(path, error.value());
    if (access(path.c_str(), W_OK) != 0) cannot_write(path);
}

void move_file(const std::string& from, const std::string& to) {
    if (rename(from.c_str(), to.c_str()) != 0) cannot_write(to);
}

AppendFile::AppendFile(std::string path) : path_(std::move(path)), file_(create(path_, path_, O_APPEND)) {
    if (flock(file_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw EnvironmentError("another run is writing {}; wait for it, or choose another output", path_);
}

void AppendFile::append(std::string_view bytes) {
    if (!file_.write(bytes)) cannot_write(path_);
}

void AppendFile::truncate(std::size_t size) {
    if (ftruncate(file_.get(), static_cast<off_t>(size)) != 0) cannot_write(path_);
}

void AppendFile::remove() { unlink(path_.c_str()); }

}  // namespace mts

// Files that are read within a limit, and written whole or not at all. Paths are UTF-8 on every system.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace mts {

// "-" is standard input.
std::string read_file(const std::string& path, std::size_t max_bytes);

// Of a file of any size. Empty if it cannot be read.
std::optional<std::string> read_start(const std::string& path, std::size_t bytes);

bool file_exists(const std::string& path);

// Fails now if write_file would, so that no work is wasted. Leaves nothing behind.
void require_writable(const std::string& path);

// Replaces the file in one step. "-" is standard output.
void write_file(const std::string& path, std::string_view bytes);

void remove_file(const std::string& path);

void make_folder(const std::string& path);

// These throw InputError for a file that does not start as an unfinished run's does. The second copies to
// PATH.old.
void require_unfinished_run(const std::string& path, std::string_view start);
void keep_as_old(const std::string& path, std::string_view start);

// A file that only grows, locked against other runs for as long as it is open.
class AppendFile {
public:
    explicit AppendFile(std::string path);
    AppendFile(const AppendFile&) = delete;
    AppendFile& operator=(const AppendFile&) = delete;
    ~AppendFile();

    void append(std::string_view bytes);
    void truncate(std::size_t size);
    void remove() { remove_file(path_); }

private:
    std::string path_;
    int file_;
};

}  // namespace mts

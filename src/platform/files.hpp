// Files that are read within a limit, and written whole or not at all.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace mts {

class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept;
    Descriptor& operator=(Descriptor&& other) noexcept;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor();

    int get() const { return number_; }
    // False, with errno set, unless every byte was written.
    bool write(std::string_view bytes) const;

private:
    int number_;
};

// "-" is standard input.
std::string read_file(const std::string& path, std::size_t most_bytes);

// Empty for a bare name.
std::string folder_of(const std::string& path);
// An empty path stays empty.
std::string absolute_path(const std::string& path);
bool is_absolute(const std::string& path);

bool file_exists(const std::string& path);
bool same_file(const std::string& a, const std::string& b);

// True for "-", pipes and devices, which can only be written in place.
bool is_stream(const std::string& path);

// Fails now if write_file would, so that no work is wasted. Leaves nothing behind.
void require_writable(const std::string& path);

// Replaces the file in one step. "-" is standard output.
void write_file(const std::string& path, std::string_view bytes);

void make_folder(const std::string& path);
void move_file(const std::string& from, const std::string& to);

// A file that only grows, locked against other runs for as long as it is open.
class AppendFile {
public:
    explicit AppendFile(std::string path);
    void append(std::string_view bytes);
    void truncate(std::size_t size);
    void remove();

private:
    std::string path_;
    Descriptor file_;
};

}  // namespace mts

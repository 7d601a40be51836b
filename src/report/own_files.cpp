#include "report/own_files.hpp"

#include <stb_image_write.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "platform/files.hpp"
#include "tables/columns.hpp"
#include "tables/csv.hpp"

namespace mts {
namespace {

// A marked model names its maker only after its patches.
constexpr std::size_t bytes_looked_at = 16 << 20;
constexpr std::string_view seal_start = "# From mts explain, ";

// In each text, COMMAND stands for the command's name.
struct FileMark {
    std::string_view command;  // empty for any
    std::string_view option;
    std::string_view starts_with;
    std::string_view holds{};
};

constexpr std::array<FileMark, 11> file_marks{
    {{"", "junit", "<?xml", R"(<testsuites name="mts COMMAND")"},
     {"", "markdown", "## mts COMMAND: "},
     {"", "json", R"({"command":"COMMAND","failures":)"},
     {"advise", "json", R"({"fixes":[)", R"("table":[)"},
     {"scan", "marked", "glTF", R"("generator":"mts scan")"},
     {"export", "output", R"({"schema":)", R"(","rows":[)"},
     {"report", "output", "<!DOCTYPE html>", "<title>Minimum triangle separation</title>"},
     {"manual", "output", ".TH MTS "},
     {"manual", "output", "# shellcheck shell=bash\n_mts() {"},
     {"list", "output", "kind,name,summary\r\n"},
     {"devices", "output", "device,context,renderer,"}}};

// A spreadsheet may have saved it again. With a column of the user's own, it is theirs.
bool is_result_of(std::string start, const std::string& command) try {
    const Names& columns = columns_of(command);
    if (columns.empty()) return false;
    std::erase_if(start, [](char letter) { return letter <= 0 || letter > '~'; });  // leaves ASCII of any UTF
    std::ranges::replace(start, '\r', '\n');
    const Names header = find_layout(start, "").header;
    return command_with_columns(header) == (command == "merge" ? "measure" : command) &&
           contains(header, "tool_version") && std::ranges::all_of(header, [&](const std::string& column) {
               return column.empty() || contains(columns, column);
           });
} catch (const InputError&) {
    return false;
}

constexpr std::size_t png_header_bytes = 33;
// A text chunk, between its length and its checksum.
constexpr std::string_view software_chunk{"\0\0\0\x0CtEXtSoftware\0mts\xD7\xCC\xF1\x40", 24};

}  // namespace

bool is_earlier_output(const std::string& path, const std::string& command, const std::string& option) {
    const std::string start = read_start(path, bytes_looked_at).value_or("");
    const auto is_marked = [&](const FileMark& mark) {
        return (mark.command.empty() || mark.command == command) && mark.option == option &&
               start.starts_with(replace_all(mark.starts_with, "COMMAND", command)) &&
               start.find(replace_all(mark.holds, "COMMAND", command)) != std::string::npos;
    };
    if (option == "png") return is_own_png(start);
    if (command == "explain") return start == sealed_config(start.substr(0, start.rfind(seal_start)));
    return std::ranges::any_of(file_marks, is_marked) || (option == "output" && is_result_of(start, command));
}

std::string sealed_config(const std::string& text) {
    return fmt::format("{}{}which replaces this file only until you edit it ({})\n", text, seal_start,
                       fingerprint(text));
}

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

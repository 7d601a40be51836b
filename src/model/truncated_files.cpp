#include "model/truncated_files.hpp"

#include <algorithm>
#include <cstring>
#include <sstream>

#include "core/error.hpp"
#include "model/model_builder.hpp"

namespace mts {
namespace {

bool ends_in(std::string_view bytes, std::string_view ending) {
    return lower(bytes.substr(bytes.size() - std::min<std::size_t>(bytes.size(), 2000))).find(ending) !=
           std::string::npos;
}

void require_whole_stl(std::string_view bytes) {
    constexpr std::size_t header = 84;
    constexpr std::size_t bytes_per_triangle = 50;
    std::uint32_t count = 0;
    if (bytes.size() >= header) std::memcpy(&count, &bytes[header - 4], 4);
    if (bytes.size() == header + bytes_per_triangle * count) return;
    if (!lower(trim(bytes.substr(0, header))).starts_with("solid") ||
        bytes.find('\0') != std::string_view::npos)
        throw InputError("truncated: its header promises {} triangles, which take {} bytes, and it has {}",
                         count, header + bytes_per_triangle * count, bytes.size());
    if (!ends_in(bytes, "endsolid")) throw InputError("truncated: it does not end in endsolid");
}

struct PlyProperty {
    std::size_t count_bytes;  // 0 unless it is a list
    std::size_t value_bytes;
};

struct PlyElement {
    std::string name;
    std::size_t count = 0;
    std::vector<PlyProperty> properties{};
};

std::size_t ply_bytes(const std::string& type) {
    if (type.ends_with("char") || type.ends_with("8")) return 1;
    if (type.ends_with("short") || type.ends_with("16")) return 2;
    return type == "double" || type.ends_with("64") ? 8 : 4;
}

std::vector<PlyElement> ply_elements(const std::string& header) {
    std::vector<PlyElement> elements;
    for (const std::string& line : split(replace_all(header, "\r", "\n"), '\n')) {
        std::istringstream words(line);
        std::string kind, type, count_type;
        words >> kind >> type;
        if (kind == "element") {
            words >> elements.emplace_back(PlyElement{type}).count;
            require_at_most(elements.back().count, max_model_vertices, "elements");
        }
        if (kind != "property" || elements.empty()) continue;
        if (type == "list") words >> count_type >> type;
        elements.back().properties.push_back(
            {count_type.empty() ? 0 : ply_bytes(count_type), ply_bytes(type)});
    }
    return elements;
}

void require_whole_ply(std::string_view bytes) {
    const std::size_t end = bytes.find("end_header");
    if (end == std::string_view::npos) throw InputError("truncated: its header has no end_header");
    const std::string header = lower(bytes.substr(0, end));
    const bool text = header.find("format ascii") != std::string::npos;
    const bool big_endian = header.find("format binary_big") != std::string::npos;
    std::size_t at = std::min(bytes.find_first_of(text ? "\r\n" : "\n", end), bytes.size()) + 1;
    // Steps over a value, and returns what it is as a count.
    const auto take = [&](std::size_t size) {
        std::size_t value = 0;
        if (text) at = std::min(bytes.find_first_not_of(" \t\r\n", at), bytes.size());
        if (text)
            size = std::max<std::size_t>(std::min(bytes.find_first_of(" \t\r\n", at), bytes.size()) - at, 1);
        for (std::size_t i = 0; i < size && at + size <= bytes.size(); ++i) {
            const auto byte = static_cast<unsigned char>(bytes[at + (text || big_endian ? i : size - 1 - i)]);
            value = text ? value * 10 + byte - '0' : value << 8 | byte;
        }
        at += size;
        return value;
    };
    for (const PlyElement& element : ply_elements(header)) {
        for (std::size_t i = 0; i < element.count && !element.properties.empty(); ++i) {
            for (const PlyProperty& property : element.properties) {
                std::size_t values = property.count_bytes == 0 ? 1 : take(property.count_bytes);
                for (; values > 0 && at <= bytes.size(); --values) take(property.value_bytes);
            }
            if (at > bytes.size())
                throw InputError("truncated: its header promises {} of '{}', and it has {}", element.count,
                                 excerpt(element.name), i);
        }
    }
}

// OBJ has no ending to look for. It can only show a cut within its last line.
void require_whole_obj(std::string_view bytes) {
    const std::string_view last = bytes.substr(bytes.rfind('\n') + 1);
    Names words = split(replace_all(last, "\t", " "), ' ');
    std::erase(words, "");
    if (!words.empty() && (words[0] == "v" || words[0] == "f") && words.size() < 4)
        throw InputError("truncated: it ends within the line '{}'", excerpt(last));
}

}  // namespace

void require_whole(std::string_view bytes, std::string_view extension) {
    if (extension == "stl") require_whole_stl(bytes);
    if (extension == "ply") require_whole_ply(bytes);
    if (extension == "obj") require_whole_obj(bytes);
    if (extension == "ifc" && !ends_in(bytes, "end-iso-10303-21"))
        throw InputError("truncated: it does not end in END-ISO-10303-21");
}

}  // namespace mts

#include "model/read_model.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "platform/encoding.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"

namespace mts {

std::optional<std::string> ifc4_advice(const ModelFiles& files) {
    if (!lower(files.path).ends_with(".ifc")) return std::nullopt;
    const std::string text =
        decode_text(read_file(files.path, max_model_bytes).substr(0, 1 << 16), files.path);
    const std::size_t schema = text.find("FILE_SCHEMA");
    if (schema == std::string::npos || text.find("'IFC4", schema) > text.find(';', schema))
        return std::nullopt;
    return "This is IFC4, and the reader knows only IFC2x3; convert it to GLB, as IfcOpenShell's IfcConvert "
           "does";
}

namespace {

Model read_other_format(std::string bytes, const ModelFiles& files) {
    // Assimp reads IFC up to where it was cut, and says nothing. Half a model could then pass.
    const std::string end = replace_all(
        bytes.substr(bytes.size() - std::min<std::size_t>(bytes.size(), 4000)), std::string(1, '\0'), "");
    if (lower(files.path).ends_with(".ifc") && lower(end).find("end-iso-10303-21") == std::string::npos)
        throw InputError("truncated: it does not end in END-ISO-10303-21");
    std::string().swap(bytes);  // Assimp reads the file itself
    const auto advice = ifc4_advice(files);
    try {
        Model model = read_with_assimp(files);
        model.is_partial = model.is_partial || advice;
        if (advice) model.notes.push_back(warning(fmt::format("parts may be missing. {}.", *advice)));
        return model;
    } catch (const InputError& error) {
        if (advice) throw InputError("{} ({})", *advice, error.what());
        throw;
    }
}

struct ModelFormat {
    const char* name_ends_with;
    const char* file_starts_with;
    Model (*read)(std::string bytes, const ModelFiles& files);
};

// The first that matches reads the file.
constexpr std::array<ModelFormat, 7> model_formats{{{"", "glTF", read_gltf},
                                                    {".glb", "", read_gltf},
                                                    {".gltf", "", read_gltf},
                                                    {".obj", "", read_obj},
                                                    {".stl", "", read_stl},
                                                    {".ply", "", read_ply},
                                                    {"", "", read_other_format}}};

}  // namespace

Model read_model(const ModelFiles& files) {
    if (is_stream(files.path)) throw InputError("{} is not a file; a model is read from one", files.path);
    std::string bytes = read_file(files.path, max_model_bytes);
    return located(files.path, [&] {
        if (bytes.empty()) throw InputError("the file is empty");
        if (bytes.starts_with("version https://git-lfs"))
            throw InputError("this is a Git LFS pointer, not the model; run git lfs pull");
        const auto format = std::ranges::find_if(model_formats, [&](const ModelFormat& one) {
            return lower(files.path).ends_with(one.name_ends_with) && bytes.starts_with(one.file_starts_with);
        });
        return format->read(std::move(bytes), files);
    });
}

}  // namespace mts

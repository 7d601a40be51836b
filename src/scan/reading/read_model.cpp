#include "scan/reading/read_model.hpp"

#include "core/error.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"

namespace mts {

Model read_model(const ModelFiles& files) {
    if (is_stream(files.path)) throw InputError("{} is not a file; a model is read from one", files.path);
    std::string bytes = read_file(files.path, max_model_bytes);
    return located(files.path, [&] {
        if (bytes.empty()) throw InputError("the file is empty");
        if (bytes.starts_with("version https://git-lfs"))
            throw InputError("this is a Git LFS pointer, not the model; run git lfs pull");
        const std::string name = lower(files.path);
        const bool gltf = bytes.starts_with("glTF") || name.ends_with(".gltf") || name.ends_with(".glb");
        if (gltf) return read_gltf(std::move(bytes), files);
        bytes = std::string();
        return read_with_assimp(files);
    });
}

}  // namespace mts

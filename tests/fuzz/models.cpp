// Our own reading of model files gets every input. It may refuse it; anything else that goes wrong is a
// finding.
#include <cstdint>

#include "attempt.hpp"
#include "model/read_model.hpp"
#include "model/truncated_files.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(data, data + size);
    for (const char* extension : {"ply", "stl", "obj"})
        mts::attempt([&] { mts::require_whole(bytes, extension); });
    mts::attempt([&] {
        // The folder does not exist, so the input can name no file that does.
        const mts::Model model = mts::read_gltf(bytes, {"no such folder/model.gltf"});
        for (const mts::ModelMesh& mesh : model.meshes) {
            mts::require(mesh.indices.size() % 3 == 0);
            for (const std::uint32_t index : mesh.indices) mts::require(index < mesh.positions.size());
            mts::require(mesh.normals.empty() || mesh.normals.size() == mesh.positions.size());
        }
    });
    return 0;
}

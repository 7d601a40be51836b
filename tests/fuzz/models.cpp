// Our own reading of model files gets every input. It may refuse it; anything else that goes wrong is a
// finding.
#include <cstdint>

#include "attempt.hpp"
#include "model/read_model.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(data, data + size);
    for (const auto read : {mts::read_gltf, mts::read_obj, mts::read_stl, mts::read_ply}) {
        mts::attempt([&] {
            // The folder does not exist, so the input can name no file that does.
            const mts::Model model = read(bytes, {"no such folder/model"});
            for (const mts::ModelMesh& mesh : model.meshes) {
                mts::require(mesh.indices.size() % 3 == 0);
                for (const std::uint32_t index : mesh.indices) mts::require(index < mesh.positions.size());
                mts::require(mesh.normals.empty() || mesh.normals.size() == mesh.positions.size());
                mts::require(!mesh.mask || mesh.mask_places.size() == mesh.positions.size());
            }
        });
    }
    return 0;
}

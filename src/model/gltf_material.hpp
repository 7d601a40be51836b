// What a glTF material lets a viewer see through.
#pragma once

#include "model/gltf_file.hpp"
#include "model/model_builder.hpp"

namespace mts {

Opacity opacity_of(const GltfFile::Json& material);

// Gives the mesh the holes of its texture, if it has any. `texture_places` has each set of its coordinates by
// name.
void cut_holes(GltfFile& file, const GltfFile::Json& material,
               const std::map<std::string, AccessorData>& texture_places, ModelBuilder& builder,
               ModelMesh& mesh);

}  // namespace mts

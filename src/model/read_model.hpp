// From a file to a Model. Call it in a worker: libraries do crash on bad files.
#pragma once

#include "model/model.hpp"
#include "model/model_files.hpp"

namespace mts {

// Throws InputError with the cause.
Model read_model(const ModelFiles& files);

// What to tell the owner of an IFC4 file. Empty for any other.
std::optional<std::string> ifc4_advice(const ModelFiles& files);

Model read_gltf(std::string bytes, const ModelFiles& files);
Model read_obj(std::string bytes, const ModelFiles& files);
Model read_stl(std::string bytes, const ModelFiles& files);
Model read_ply(std::string bytes, const ModelFiles& files);
Model read_with_assimp(const ModelFiles& files);

}  // namespace mts

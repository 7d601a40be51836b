// From a file to a Model.
#pragma once

#include "model/model.hpp"
#include "model/model_files.hpp"

namespace mts {

// Throws InputError with the cause.
Model read_model(const ModelFiles& files);

// The same in a worker of its own, under a cap on memory, since libraries do crash on bad files. A crash or a
// hang becomes an InputError.
Model read_model_apart(const ModelFiles& files, double timeout_seconds);

// Which parts the items of this comma list name. Those that name none are added to `unmatched`.
std::vector<bool> listed_parts(const Model& model, const std::string& list, Names& unmatched);

Model read_gltf(std::string bytes, const ModelFiles& files);
Model read_obj(std::string bytes, const ModelFiles& files);
Model read_stl(std::string bytes, const ModelFiles& files);
Model read_ply(std::string bytes, const ModelFiles& files);
Model read_with_assimp(const ModelFiles& files);

}  // namespace mts

#include "core/error.hpp"
#include "model/read_model.hpp"

namespace mts {

Model read_with_assimp(const ModelFiles& /*files*/) {
    throw InputError(
        "this build reads only glTF 2.0, GLB, OBJ, STL and PLY. It lacks Assimp, and so FBX, COLLADA and "
        "IFC; export the model as glTF");
}

}  // namespace mts

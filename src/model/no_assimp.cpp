#include "core/error.hpp"
#include "model/read_model.hpp"

namespace mts {

Model read_with_assimp(const ModelFiles& /*files*/) {
    throw InputError(
        "this build reads only glTF 2.0 and GLB. It lacks Assimp, and so OBJ, STL, PLY, FBX, COLLADA and "
        "IFC; "
        "export the model as glTF");
}

}  // namespace mts

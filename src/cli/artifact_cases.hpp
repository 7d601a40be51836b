// From options to the cases of an artifact scene.
#pragma once

#include "inspect/artifacts.hpp"
#include "options/options.hpp"

namespace mts {

// The settings that take a list in this scene.
const Names& axes_of(const ArtifactScene& scene);

// The scene's defaults under the user's options, swept over techniques, formats and the scene's axes.
std::vector<ArtifactCase> read_artifact_cases(const ArtifactScene& scene, const Options& options);

}  // namespace mts

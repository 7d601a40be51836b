// Scenes that each bring out one fault of a depth technique.
#pragma once

#include "scene/shot.hpp"

namespace mts {

struct ArtifactLayout {
    Camera camera;
    double distance;
    double gap;
    int subdivisions;
};

using Shots = std::vector<Shot>;

// The side of the `interpolation` scene's ground, in distances.
constexpr double ground_size = 1.6;

Shots interpolation_shots(const ArtifactLayout& layout);
Shots behind_camera_shots(const ArtifactLayout& layout);
Shots seam_shots(const ArtifactLayout& layout);
Shots blend_shots(const ArtifactLayout& layout);
Shots jitter_shots(const ArtifactLayout& layout);
Shots intersection_shots(const ArtifactLayout& layout);

}  // namespace mts

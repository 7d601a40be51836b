// Scenes that each bring out one fault of a depth technique.
#pragma once

#include "scene/shot.hpp"

namespace mts {

struct Staging {
    Camera camera;
    double distance;
    double gap;
    int subdivisions;
};

using Shots = std::vector<Shot>;

// The side of the `interpolation` scene's ground, in distances.
constexpr double ground_size = 1.6;

Shots interpolation_shots(const Staging& staging);
Shots behind_camera_shots(const Staging& staging);
Shots seam_shots(const Staging& staging);
Shots blend_shots(const Staging& staging);
Shots jitter_shots(const Staging& staging);
Shots intersection_shots(const Staging& staging);

}  // namespace mts

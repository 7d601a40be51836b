// What a technique breaks: scenes that are rendered and held against a ray cast.
#pragma once

#include "core/record.hpp"
#include "scene/artifact_shots.hpp"
#include "settings/options.hpp"
#include "settings/setup.hpp"
#include "study/pixel_check.hpp"

namespace mts {

class Gpu;

struct ArtifactScene {
    std::string name;
    std::string summary;
    Shots (*shots)(const Staging&);
    double distance;  // 0: at the first layer boundary
    // For what the user does not set. Where `distance` is not 0, near and far are in distances.
    Record defaults;
    Names axes;  // settings that take a list in this scene
    PixelRule rule = PixelRule::colour;
};

const std::vector<ArtifactScene>& artifact_scenes();

struct ArtifactCase {
    const ArtifactScene* scene;
    Setup setup;
    double distance;
    double gap;

    Shots shots() const;
};

// The scene's defaults under the user's options, swept over techniques, formats and the scene's axes.
std::vector<ArtifactCase> artifact_cases(const ArtifactScene& scene, Options options);

CheckedFrame render_artifact(Gpu& gpu, const ArtifactCase& item, const Shot& shot);

// One row. With a `folder`, saves the worst frame's rendered, expected and difference images there.
Record measure_artifact(Gpu& gpu, const ArtifactCase& item, const std::string& folder);

// For each set-up of `interpolation`: the largest triangle at and below which no pixel was wrong.
void fill_largest_safe_triangle(Records& rows);

}  // namespace mts

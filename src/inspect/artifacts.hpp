// What a technique breaks: scenes that are rendered and held against a ray cast.
#pragma once

#include "inspect/pixel_check.hpp"
#include "results/side_effects.hpp"
#include "scene/artifact_shots.hpp"
#include "settings/options.hpp"
#include "settings/setup.hpp"

namespace mts {

class Gpu;

struct ArtifactScene {
    std::string name;
    std::string summary;
    Shots (*shots)(const ArtifactLayout&);
    double distance;  // 0: at the first layer boundary
    // For what the user does not set. Where `distance` is not 0, near and far are in distances.
    std::map<std::string, std::string> defaults;
    Names axes;  // settings that take a list in this scene
    PixelRule rule = PixelRule::colour;
};

const std::vector<ArtifactScene>& artifact_scenes();
Names artifact_scene_names();
const ArtifactScene& find_artifact_scene(std::string_view name);

struct ArtifactCase {
    std::string scene_name;
    Setup setup;
    double distance = 0;
    double gap = 0;
    MTS_FIELDS(scene_name, setup, distance, gap)

    const ArtifactScene& scene() const { return find_artifact_scene(scene_name); }
    Shots shots() const;
};

// The scene's defaults under the user's options, swept over techniques, formats and the scene's axes.
std::vector<ArtifactCase> artifact_cases(const ArtifactScene& scene, Options options);

CheckedFrame render_artifact(Gpu& gpu, const ArtifactCase& item, const Shot& shot);

// `pictures`, unless it is null, gets the worst frame's rendered, expected and difference images.
Artifact measure_artifact(Gpu& gpu, const ArtifactCase& item, std::vector<Image>* pictures);

// For each set-up of `interpolation`: the largest triangle at and below which no pixel was wrong.
void fill_largest_safe_triangle(std::vector<Artifact>& artifacts);

}  // namespace mts

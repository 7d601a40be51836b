// What a technique breaks: scenes that are rendered and held against a ray cast.
#pragma once

#include "inspect/pixel_check.hpp"
#include "results/side_effects.hpp"
#include "scene/artifact_shots.hpp"
#include "settings/setup.hpp"

namespace mts {

class Gpu;

struct ArtifactScene {
    std::string name;
    std::string summary;
    Shots (*shots)(const ArtifactLayout&);
    double distance;  // 0: at the first layer boundary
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

// A distance of 0 is the first layer boundary. Throws InputError if the scene cannot be drawn so.
ArtifactCase artifact_case(const ArtifactScene& scene, const Setup& setup, double distance,
                           std::optional<double> gap = {});

CheckedFrame render_artifact(Gpu& gpu, const ArtifactCase& item, const Shot& shot);

// `pictures`, unless it is null, gets the worst frame's rendered, expected and difference images.
Artifact measure_artifact(Gpu& gpu, const ArtifactCase& item, std::vector<Image>* pictures);

// For each set-up of `interpolation`: the largest triangle at and below which no pixel was wrong.
void fill_largest_safe_triangle(std::vector<Artifact>& artifacts);

}  // namespace mts

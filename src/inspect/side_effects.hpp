// What a technique breaks, in scenes that are held against a ray cast; and what it costs.
#pragma once

#include "core/image.hpp"
#include "results/point.hpp"
#include "scene/shot.hpp"
#include "settings/setup.hpp"

namespace mts {

// Holds a rendered frame against the ray cast.
enum class PixelRule {
    colour,     // every pixel has the ray's colour, but for those on an edge, where coverage is ambiguous
    smoothing,  // every pixel that an edge cuts near its middle is a mix of two colours
};

struct CheckedFrame {
    Image rendered;
    Image expected{};
    Image difference{};  // white where wrong, grey where not judged
    long wrong = 0;
    long judged = 0;
};

CheckedFrame check_pixels(Image rendered, const Shot& shot, const DepthSpan& clip, PixelRule rule);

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

// What a technique costs in time, as a ratio to `standard` in the same run.
class Gpu;

// One row for each set-up, and one more for the conservative-depth variant of each that writes gl_FragDepth.
// The set-ups share a format, and the first is the baseline.
std::vector<Cost> measure_cost(Gpu& gpu, const std::vector<Setup>& setups, const Workload& workload,
                               int rounds);

}  // namespace mts

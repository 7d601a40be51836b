// A camera and what it sees, and the exact answer to what that should look like.
#pragma once

#include <string>
#include <vector>

#include "scene/camera.hpp"
#include "scene/mesh.hpp"

namespace mts {

struct Shot {
    Camera camera;
    std::vector<Object> objects;  // in drawing order
};

// A ray cast in double precision, for objects whose meshes are grids.
class RayCaster {
public:
    RayCaster(const Shot& shot, const DepthSpan& clip);

    // The nearest object at a point given in pixels, or null.
    const Object* nearest(double x, double y) const;

private:
    const Shot& shot_;
    DepthSpan clip_;
    std::vector<glm::dmat4> to_object_;
};

// Where a point in eye space belongs on the screen, in pixels.
glm::dvec2 project(const Camera& camera, const glm::dvec3& point);

// A grid with its centre, its turn in degrees and its size.
glm::dmat4 placed(const glm::dvec3& centre, const glm::dvec3& degrees, double width, double height);

// Scenes that each bring out one fault of a depth technique.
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

// Frames that each load one part of the pipeline.
struct Workload {
    std::string name;
    bool heavy_shader;
    std::vector<Object> (*objects)(const Camera& camera, const DepthSpan& clip);
};

const std::vector<Workload>& workloads();
Names workload_names();
const Workload& find_workload(std::string_view name);

}  // namespace mts

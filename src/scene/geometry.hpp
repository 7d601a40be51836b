// A source of frames to judge: a white object, a black one behind it, and the pixels where white must win.
#pragma once

#include <array>

#include "scene/camera.hpp"
#include "scene/mesh.hpp"

namespace mts {

// All that a replay needs, besides the set-up.
struct View {
    double distance = 0;  // of the white object
    double gap = 0;
    int pose = 0;
    MTS_FIELDS(distance, gap, pose)
};

// Frames whose areas each lie within one square of this grid can be drawn together.
constexpr int tile_side = 8;

struct Frame {
    Camera camera;
    std::array<Object, 2> objects;  // in drawing order
    Rect area;

    const Object& white() const { return objects[0]; }
    const Object& black() const { return objects[1]; }
};

class Geometry {
public:
    virtual ~Geometry() = default;

    virtual Frame frame(const View& view) const = 0;

    // The set-up's poses, those that tend to fight at the widest gaps first.
    virtual std::vector<int> ordered_poses() const = 0;
};

}  // namespace mts

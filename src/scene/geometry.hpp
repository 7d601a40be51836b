// A source of frames to judge: a white object, a black one behind it, and the pixels where white must win.
#pragma once

#include <array>

#include "core/random.hpp"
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
    std::optional<Rect> judged{};  // where `area` has been widened for a picture

    const Object& white() const { return objects[0]; }
    const Object& black() const { return objects[1]; }
};

// What the judged pixels of a frame are like.
enum class Area {
    kernel,        // the paper's: large, and the same in every frame
    tile,          // within one tile, and covered by both objects
    part_of_tile,  // within one tile; the objects need to cover only one of its pixels
};

// All that a judge needs.
class FrameSource {
public:
    virtual ~FrameSource() = default;
    virtual Frame frame(const View& view) const = 0;
    virtual Area area() const = 0;
};

// Two test objects that can be put at any distance and gap.
class Geometry : public FrameSource {
public:
    // Sampled views are random and independent. A safe gap is then a rate, and a view in which an object is
    // not drawn is left out. Otherwise there are a few fixed poses, and every one must be clean.
    bool is_sampled() const { return area() != Area::kernel; }

    // The set-up's poses, those that tend to fight at the widest gaps first.
    virtual std::vector<int> ordered_poses() const = 0;

    // The distances at which the white object stays within `clip`. Empty if it can never cover its pixels.
    virtual std::optional<DepthSpan> fitting(const DepthSpan& clip) const = 0;

    virtual DepthSpan white_span(const View& view) const = 0;
    virtual double rendered_gap(const View& view) const = 0;
    virtual long judged_pixels() const = 0;

    // Empty if the size of the triangles cannot be chosen.
    virtual std::optional<double> triangle_size(double distance) const = 0;

    // Whether distances are searched in even steps from the near plane, and not in doublings.
    virtual bool has_linear_axis() const = 0;

    // The gap that is lost, at the steepest tilt, when a surface slides sideways by a length of 1.
    virtual double gap_lost_by_sliding() const = 0;

    // For people: the objects, and their tilt.
    virtual std::string describe() const = 0;
};

// Where on the screen a numbered view is judged, and how its surface is tilted.
class ViewMix {
public:
    explicit ViewMix(const Camera& camera);

    // A pixel's longer side, at an eye depth of 1.
    double pixel() const { return pixel_; }

    Rect tile_of(int pose) const;

    // In eye space, for a surface that is seen along `direction`.
    glm::dvec3 draw_normal(Random& random, const glm::dvec3& direction, double max_tilt) const;

private:
    Size viewport_;
    bool ortho_;
    double pixel_;
    Size tiles_;
    long tile_stride_;
};

// At a random angle about `axis`, which has a length of 1.
glm::dvec3 any_perpendicular(Random& random, const glm::dvec3& axis);

}  // namespace mts

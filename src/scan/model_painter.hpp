// Draws a whole model with the user's set-up, and says which triangle each pixel shows.
#pragma once

#include "render/painter.hpp"
#include "scan/exact_view.hpp"

namespace mts {

constexpr std::uint32_t no_triangle = 0xFF00FF;  // the background's colour
static_assert(max_model_triangles < no_triangle - 2);

struct DrawOptions {
    bool double_sided = false;              // whatever the materials say
    bool recentred = false;                 // as if each mesh's vertices had been moved to its own origin
    std::vector<std::uint32_t> left_out{};  // triangles
    MTS_FIELDS(double_sided, recentred, left_out)
};

struct VisibilityBuffer {
    Rect area;                         // nothing is drawn outside it
    std::vector<std::uint32_t> solid;  // for each of its pixels, the triangle that wrote its depth
    std::vector<std::uint32_t>
        blended;                      // the same with blended triangles drawn after; empty if there are none
    std::vector<std::size_t> pieces;  // that may be in view

    std::size_t index(int x, int y) const {
        return static_cast<std::size_t>(static_cast<long>(y - area.y) * area.width + x - area.x);
    }
    bool holds(int x, int y) const {
        return x >= area.x && y >= area.y && x < area.x + area.width && y < area.y + area.height;
    }
    const std::vector<std::uint32_t>& topmost() const { return blended.empty() ? solid : blended; }
};

class ModelPainter {
public:
    // Throws Unsupported if the device lacks something.
    ModelPainter(Gpu& gpu, const World& world, const Setup& setup, const DrawOptions& drawing);

    ExactView exact(const OrbitCamera& view) const { return {lens_, view}; }
    // It holds until the next call.
    const VisibilityBuffer& draw(const OrbitCamera& view);

    bool is_left_out(std::uint32_t triangle) const { return left_out_[triangle]; }

private:
    void read(std::span<const Object> objects, const Camera& camera, bool later_wins,
              std::vector<std::uint32_t>& numbers);

    Camera lens_;
    Painter painter_;
    std::vector<bool> left_out_;
    std::vector<Object> objects_;  // by piece, placed in the world; without a mesh if nothing of it is drawn
    Image image_;
    VisibilityBuffer shown_;
};

}  // namespace mts

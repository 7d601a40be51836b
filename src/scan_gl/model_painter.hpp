// Draws a whole model with the user's set-up, and says which triangle each pixel shows.
#pragma once

#include "render/painter.hpp"
#include "scan/flicker.hpp"

namespace mts {

class ModelPainter {
public:
    // Throws Unsupported if the device lacks something.
    ModelPainter(Gpu& gpu, const World& world, const ModelDrawing& drawing);

    ExactView exact(const OrbitCamera& view) const { return {lens_, view}; }
    // Others that take turns may draw meanwhile.
    void draw(const OrbitCamera& view, VisibilityBuffer& shown);

private:
    void read(std::span<const Object> objects, const Camera& camera, bool later_wins, const Rect& area,
              std::vector<std::uint32_t>& numbers);

    Camera lens_;
    Painter painter_;
    std::vector<Object> objects_;  // by piece, placed in the world; without a mesh if nothing of it is drawn
    Image image_;
};

}  // namespace mts

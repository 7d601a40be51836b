#include "scan_gl/gl_scan_renderer.hpp"

#include "core/error.hpp"
#include "scan/flicker_places.hpp"
#include "scan_gl/model_painter.hpp"

namespace mts {
namespace {

struct LookTask {
    Model model;
    ModelDrawing drawing;
    std::vector<OrbitCamera> cameras;
    MTS_FIELDS(model, drawing, cameras)

    // For each camera. They are empty if the device lacks something.
    std::vector<std::optional<ViewFlicker>> run(Gpu& gpu) const try {
        const World world(model);
        ModelPainter painter(gpu, world, drawing);
        FlickerFinder finder(world, drawing);
        std::vector<std::optional<ViewFlicker>> views;
        for (const OrbitCamera& camera : cameras) {
            const ExactView view = painter.exact(camera);
            const VisibilityBuffer& shown = painter.draw(camera);
            views.emplace_back(
                place_flicker(finder.find(view, shown), world, view, shown, drawing.with_cells));
            heartbeat();
        }
        return views;
    } catch (const Unsupported&) {
        return std::vector<std::optional<ViewFlicker>>(cameras.size());
    }
};

}  // namespace

std::vector<FacesResult> GlScanRenderer::measure(const std::vector<FacesTask>& tasks,
                                                 const OnProgress& progress) {
    return runner_.gather(tasks, progress);
}

std::optional<std::vector<ViewFlicker>> GlScanRenderer::look(const ModelDrawing& drawing,
                                                             const std::vector<OrbitCamera>& cameras,
                                                             const OnProgress& progress) {
    const auto task_for = [&](const std::vector<OrbitCamera>& some) {
        return LookTask{model_, drawing, some};
    };
    std::vector<ViewFlicker> views;
    for (std::optional<ViewFlicker>& view : in_batches(cameras, task_for, progress)) {
        if (!view) return std::nullopt;
        views.push_back(std::move(*view));
    }
    return views;
}

}  // namespace mts

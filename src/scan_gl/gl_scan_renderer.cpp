#include "scan_gl/gl_scan_renderer.hpp"

#include <numeric>

#include "core/error.hpp"
#include "scan/flicker_places.hpp"
#include "scan_gl/model_painter.hpp"

namespace mts {
namespace {

// About what one core does in a minute under llvmpipe: views of two faces, and triangles or pixels of a whole
// model.
constexpr double views_a_minute = 3e6;
constexpr double triangles_a_minute = 6e7;
constexpr double pixels_a_minute = 3e9;

// So many views of the whole model share each wait for a GPU.
constexpr std::size_t views_in_turns = 4;

// Its searches share their waits.
struct FacesBatch {
    std::vector<FacesTask> tasks;
    MTS_FIELDS(tasks)

    std::vector<FacesResult> run(Gpu& gpu) const {
        std::vector<FacesResult> results(tasks.size());
        run_in_turns(tasks.size(), [&](std::size_t i) { results[i] = tasks[i].run(gpu); });
        return results;
    }
};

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
        std::vector<std::optional<ViewFlicker>> views(cameras.size());
        const std::size_t turns = gpu.device().software ? 1 : views_in_turns;
        run_in_turns(turns, [&](std::size_t first) {
            VisibilityBuffer shown;
            for (std::size_t i = first; i < cameras.size(); i += turns) {
                const ExactView view = painter.exact(cameras[i]);
                painter.draw(cameras[i], shown);
                views[i] = place_flicker(finder.find(view, shown), world, view, shown, drawing.with_cells);
                heartbeat();
            }
        });
        return views;
    } catch (const Unsupported&) {
        return std::vector<std::optional<ViewFlicker>>(cameras.size());
    }
};

}  // namespace

void GlScanRenderer::expect_views(double views) const {
    if (views > views_a_minute * runner_.jobs())
        on_slow_(fmt::format("up to {:.0f} million views of its pairs", views / 1e6), "--views");
}

ScanLimits GlScanRenderer::find_limits(const ScanLimitsTask& task) {
    expect_views(static_cast<double>(task.surfaces.views) * runner_.jobs());
    return runner_.run_one(task);
}

std::vector<FacesResult> GlScanRenderer::measure(const std::vector<FacesTask>& tasks,
                                                 const OnProgress& progress) {
    expect_views(std::accumulate(tasks.begin(), tasks.end(), 0.0,
                                 [](double sum, const FacesTask& task) { return sum + task.setup.views; }));
    if (runner_.device().info.software) return runner_.gather(tasks, progress);
    return in_batches(
        tasks.size() < max_items_per_task ? runner_.serial() : runner_, tasks,
        [](const std::vector<FacesTask>& some) { return FacesBatch{some}; }, progress);
}

std::optional<std::vector<ViewFlicker>> GlScanRenderer::look(const ModelDrawing& drawing,
                                                             const std::vector<OrbitCamera>& cameras,
                                                             const OnProgress& progress) {
    const Size size = drawing.setup.view_size();
    const double minutes_a_view = static_cast<double>(world_.triangles().size()) / triangles_a_minute +
                                  size.width / pixels_a_minute * size.height;
    if (minutes_a_view * static_cast<double>(cameras.size()) > runner_.jobs())
        on_slow_(fmt::format("{} views of the whole model", cameras.size()), "--viewport or --distance");
    const auto task_for = [&](const std::vector<OrbitCamera>& some) {
        return LookTask{world_.model(), drawing, some};
    };
    std::vector<ViewFlicker> views;
    for (std::optional<ViewFlicker>& view : in_batches(runner_, cameras, task_for, progress)) {
        if (!view) return std::nullopt;
        views.push_back(std::move(*view));
    }
    return views;
}

}  // namespace mts

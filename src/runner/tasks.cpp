#include "runner/tasks.hpp"

#include "gl/waiting.hpp"

namespace mts {

std::vector<Pictured<Point>> PointsTask::run(Renderer& renderer) const {
    std::vector<Pictured<Point>> points(distances.size());
    run_in_turns(points.size(), [&](std::size_t i) {
        points[i].result = measure_point(renderer, setup, distances[i], mode);
        if (const auto fight = points[i].result.fight(); fight && with_pictures)
            points[i].pictures.push_back(draw_replay(renderer, {points[i].result.as_drawn(), *fight}));
    });
    return points;
}

std::optional<std::string> FormulaTask::run(Gpu& gpu) const { return diagnose_formula(gpu, setup); }

PointsTask points_task(const Plan& plan, const std::vector<std::size_t>& batch, bool with_pictures) {
    PointsTask task{plan.setup(batch.front()), {}, plan.mode, with_pictures};
    for (const std::size_t index : batch) task.distances.push_back(plan.distance(index));
    return task;
}

}  // namespace mts

#include "runner/tasks.hpp"

#include "gl/waiting.hpp"
#include "render/formula.hpp"

namespace mts {

std::vector<Pictured<Point>> PointsTask::run(Renderer& renderer) const {
    std::vector<Pictured<Point>> points(distances.size());
    run_in_turns(points.size(), [&](std::size_t i) {
        points[i].result = measure_point(renderer, setup, distances[i], mode);
        if (const auto fight = points[i].result.fight(); fight && with_pictures)
            points[i].pictures.push_back(draw_replay(renderer, {setup, *fight}));
    });
    return points;
}

std::optional<std::string> FormulaTask::run(Gpu& gpu) const { return diagnose_formula(gpu, setup); }

}  // namespace mts

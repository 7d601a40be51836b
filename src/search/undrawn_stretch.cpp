#include "search/range_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mts {
namespace {

// As a share of the distance. What is shorter is a crack.
constexpr double shortest_stretch = 0.02;

constexpr std::size_t runs_tried = 3;
constexpr int views_in_a_run = 100;

double length_in_octaves(const UndrawnStretch& run, double origin) {
    return std::log2((run.farthest - origin) / (run.nearest - origin));
}

}  // namespace

std::vector<Verdict> HoleWatch::judge(std::span<const View> views) {
    std::vector<Verdict> verdicts = judge_.judge(views);
    for (std::size_t i = 0; i < views.size(); ++i) {
        if (verdicts[i] == Verdict::white_missing) {
            holes_.push_back(views[i]);
        } else {
            drawn_at_.push_back(views[i].distance);
        }
    }
    return verdicts;
}

// Holes with no drawn view between them, the longest first.
std::vector<UndrawnStretch> HoleWatch::runs_of_holes(const Sampler& sampler) {
    std::erase_if(holes_, [&](const View& view) { return view.distance < sampler.nearest; });
    if (holes_.empty()) return {};
    std::ranges::stable_sort(holes_, {}, &View::distance);
    std::ranges::sort(drawn_at_);
    std::vector<UndrawnStretch> runs;
    auto next_drawn = drawn_at_.begin();
    for (const View& hole : holes_) {
        const auto before =
            std::exchange(next_drawn, std::lower_bound(next_drawn, drawn_at_.end(), hole.distance));
        if (runs.empty() || next_drawn != before) runs.push_back({hole.distance, hole.distance, hole});
        runs.back().farthest = hole.distance;
    }
    std::ranges::stable_sort(runs, std::greater{}, [&](const UndrawnStretch& run) {
        return length_in_octaves(run, sampler.origin);
    });
    return runs;
}

std::optional<UndrawnStretch> HoleWatch::find_stretch(const Sampler& sampler, double gap) {
    std::vector<UndrawnStretch> runs = runs_of_holes(sampler);
    runs.resize(std::min(runs.size(), runs_tried));
    std::vector<View> views;
    for (UndrawnStretch& run : runs) {
        const double lacking =
            shortest_stretch * (run.farthest - sampler.origin) - (run.farthest - run.nearest);
        run.nearest = std::max(run.nearest - std::max(lacking, 0.0) / 2, sampler.nearest);
        run.farthest = std::min(run.farthest + std::max(lacking, 0.0) / 2, sampler.farthest);
        for (int pose = 0; pose < views_in_a_run; ++pose)
            views.push_back({std::lerp(run.nearest, run.farthest, (pose + 0.5) / views_in_a_run), gap, pose});
    }
    if (views.empty()) return std::nullopt;
    const std::vector<Verdict> verdicts = judge_.judge(views);
    auto first = verdicts.begin();
    for (const UndrawnStretch& run : runs) {
        const auto holes = std::count(first, first + views_in_a_run, Verdict::white_missing);
        if (!enough_were_drawn(views_in_a_run - holes, views_in_a_run)) return run;
        first += views_in_a_run;
    }
    return std::nullopt;
}

}  // namespace mts

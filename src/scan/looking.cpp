#include "scan/looking.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "overlap/pairs.hpp"

namespace mts {
namespace {

// Each pair gets these from close by. Only one that has not failed by then gets the rest.
constexpr std::size_t first_inside_views = 2;

// Once a model has failed, more views only add rows. It then gets close ones up to this many, or up to this
// many triangles in all.
constexpr std::size_t max_close_views_after_failing = 64;
constexpr std::size_t max_close_triangles_after_failing = 100'000;
constexpr std::size_t close_views_at_once = 16;

void look(const ScanJob& job, const std::vector<OrbitCamera>& cameras, const OnProgress& progress,
          ModelViews& views) {
    auto flicker = job.renderer.look(views.drawing, cameras, progress);
    if (!flicker) throw EnvironmentError("this device cannot draw the whole model with this set-up");
    views.log.add(cameras, std::move(*flicker));
}

// Each pair gets its first view before any gets its second, and no more once it has failed.
void step_closer(const ScanJob& job, std::vector<Suspect> suspects, ModelViews& views) {
    const auto has_failed = [&](const Suspect& suspect) {
        return views.log.pixels(suspect.pair->parts()) >= job.rule.min_pixels;
    };
    bool model_fails = std::erase_if(suspects, has_failed) > 0;
    const CamerasBySuspect cameras = close_cameras(job, suspects);
    std::vector<std::pair<std::size_t, std::size_t>> waiting;  // the view's number, and the suspect's
    for (std::size_t i = 0; i < suspects.size(); ++i) {
        for (std::size_t view = 0; view < cameras[i].size(); ++view) waiting.emplace_back(view, i);
    }
    std::ranges::sort(waiting, std::greater{});
    std::size_t spare = std::min(max_close_views_after_failing,
                                 max_close_triangles_after_failing / job.world.triangles().size());
    const OnProgress progress = job.progress("close views");
    for (const std::size_t total = waiting.size(); !waiting.empty() && (!model_fails || spare > 0);) {
        std::vector<OrbitCamera> batch;
        for (; !waiting.empty() && batch.size() < std::min(close_views_at_once, model_fails ? spare : total);
             waiting.pop_back())
            batch.push_back(cameras[waiting.back().second][waiting.back().first]);
        look(job, batch, {}, views);
        if (model_fails) spare -= batch.size();
        model_fails = model_fails || std::ranges::any_of(suspects, has_failed);
        std::erase_if(waiting, [&](const auto& view) { return has_failed(suspects[view.second]); });
        if (progress) progress(total - waiting.size(), total);
    }
    for (const auto& [view, i] : waiting) views.not_approached.insert(suspects[i].pair->parts());
    views.close = views.log.cameras.size() - views.outside;
}

// The largest first.
std::vector<Suspect> suspects_of(const MeasuredPairs& measured, const ModelViews& views) {
    std::vector<Suspect> suspects;
    for (std::size_t i = 0; i < measured.pairs.size(); ++i) {
        if (measured.can_fight(i) && !views.leaves_out(measured.pairs[i]))
            suspects.push_back(
                {&measured.pairs[i], measured.group_of(i)->result.fight.value_or(View{}).distance});
    }
    std::ranges::stable_sort(suspects, {}, [](const Suspect& suspect) { return -suspect.pair->area; });
    return suspects;
}

}  // namespace

bool ModelViews::leaves_out(const PartPair& pair) const {
    return std::ranges::all_of(pair.contacts, [&](const Contact& contact) {
        return std::ranges::binary_search(drawing.left_out, contact.front) ||
               std::ranges::binary_search(drawing.left_out, contact.back);
    });
}

ModelDrawing drawing_of(const World& world, const Setup& setup, const Requirement& range,
                        const PairSearch& search) {
    ModelDrawing drawing{setup, range, search.double_sided};
    for (const auto& [first, copy] : sort_out_copies(world, search).surplus) drawing.left_out.push_back(copy);
    std::ranges::sort(drawing.left_out);
    return drawing;
}

ModelViews look_at_model(const ScanJob& job, const MeasuredPairs& measured) {
    const Setup& setup = job.setup();
    ModelViews views{drawing_of(job.world, setup, job.range(), job.search)};
    views.drawing.with_cells = job.with_pictures;
    const std::vector<Suspect> suspects = suspects_of(measured, views);
    look(job, outside_cameras(job.world, setup, job.range(), suspects), job.progress("views"), views);
    views.outside = views.log.cameras.size();

    // To an orthographic camera, coming close makes no difference.
    if (setup.ortho > 0) return views;
    if (!job.rule.fails_unseen_pairs()) step_closer(job, suspects, views);
    if (!job.range().nearest && !job.search.include_hidden) return views;
    views.nearest = job.range().nearest.value_or(2 * setup.z_near);
    const auto inside =
        inside_cameras(job.world, job.range(), std::max(*views.nearest, 1.1 * setup.z_near), suspects);
    for (const bool first : {true, false}) {
        std::vector<OrbitCamera> cameras;
        for (std::size_t i = 0; i < suspects.size(); ++i) {
            const std::span own(inside[i]);
            const std::size_t split = std::min(first_inside_views, own.size());
            if (first || views.log.pixels(suspects[i].pair->parts()) < job.rule.min_pixels)
                std::ranges::copy(first ? own.first(split) : own.subspan(split), std::back_inserter(cameras));
        }
        look(job, cameras, job.progress("views inside"), views);
    }
    return views;
}

std::set<PartNumbers> unexplained_flicker(const ScanJob& job, const MeasuredPairs& measured,
                                          const FlickerLog& log) {
    const long limit =
        job.rule.min_pixels > 0 ? job.rule.min_pixels : default_min_pixels(job.setup().view_size());
    std::set<PartNumbers> unexplained;
    for (const auto& [parts, worst] : log.worst_views) {
        if (worst.flicker.pixels >= limit && !job.search.ignores(parts)) unexplained.insert(parts);
    }
    for (std::size_t i = 0; i < measured.pairs.size(); ++i) {
        if (measured.can_fight(i)) unexplained.erase(measured.pairs[i].parts());
    }
    return unexplained;
}

}  // namespace mts

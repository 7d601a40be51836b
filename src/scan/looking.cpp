#include "scan/looking.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "overlap/copies.hpp"

namespace mts {
namespace {

// Each pair gets these from close by. Only one that has not failed by then gets the rest.
constexpr std::size_t first_inside_views = 2;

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
    const auto look = [&](const std::vector<OrbitCamera>& cameras, const char* unit) {
        auto flicker = job.renderer.look(views.drawing, cameras, job.progress(unit));
        if (!flicker) throw EnvironmentError("this device cannot draw the whole model with this set-up");
        views.log.add(cameras, std::move(*flicker));
    };
    const std::vector<Suspect> suspects = suspects_of(measured, views);
    look(outside_cameras(job.world, setup, job.range(), suspects), "views");
    views.outside = views.log.cameras.size();

    // To an orthographic camera, coming close makes no difference.
    if (setup.ortho > 0 || (!job.range().nearest && !job.search.include_hidden)) return views;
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
        look(cameras, "views inside");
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

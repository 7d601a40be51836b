#include "scan/flicker_log.hpp"

#include <algorithm>

#include "scan/flicker_places.hpp"

namespace mts {

void FlickerLog::add(const std::vector<OrbitCamera>& more_cameras, std::vector<ViewFlicker> more_views) {
    for (std::size_t i = 0; i < more_cameras.size(); ++i) {
        for (PairFlicker& flicker : more_views[i]) {
            auto& [worst, camera] = worst_views[flicker.parts];
            std::ranges::copy(std::exchange(flicker.cells, {}), std::back_inserter(worst.cells));
            std::ranges::copy(std::exchange(flicker.triangles, {}), std::back_inserter(worst.triangles));
            if (flicker.pixels <= worst.pixels) continue;
            worst = {flicker.parts, flicker.pixels, flicker.at, std::move(worst.cells),
                     std::move(worst.triangles)};
            camera = more_cameras[i];
        }
        cameras.push_back(more_cameras[i]);
        views.push_back(std::move(more_views[i]));
    }
    for (auto& [parts, view] : worst_views) {
        for (auto* list : {&view.flicker.cells, &view.flicker.triangles})
            *list = without_repeats(std::move(*list));
    }
}

const WorstView& FlickerLog::worst_view(const PartNumbers& parts) const {
    static const WorstView nothing;
    const auto found = worst_views.find(parts);
    return found == worst_views.end() ? nothing : found->second;
}

std::vector<OrbitCamera> FlickerLog::cameras_that_saw(const std::set<PartNumbers>& pairs,
                                                      long min_pixels) const {
    std::vector<OrbitCamera> found;
    for (std::size_t i = 0; i < views.size(); ++i) {
        long sum = 0;
        for (const PairFlicker& one : views[i]) sum += pairs.contains(one.parts) ? one.pixels : 0;
        if (sum >= min_pixels) found.push_back(cameras[i]);
    }
    return found;
}

}  // namespace mts

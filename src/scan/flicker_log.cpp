#include "scan/flicker_log.hpp"

#include <algorithm>

#include "scan/overview.hpp"

namespace mts {
namespace {

// One pixel in this many. docs/scan.md has the evidence.
constexpr long flickering_share = 6912;

// Each task sends the model again, so a few large ones are quickest. Progress shows only between them.
constexpr std::size_t max_views_per_task = 32;

// Takes the items in turns, so that each batch gets quick ones and slow ones.
template <class Item, class Work>
auto in_batches(const Runner& runner, const std::vector<Item>& items, const Work& task_for,
                const OnProgress& progress) {
    const auto jobs = static_cast<std::size_t>(runner.jobs());
    const std::size_t batches =
        std::min(items.size(), jobs * (1 + items.size() / (jobs * max_views_per_task)));
    ResultOf<decltype(task_for(items))> results(items.size());
    std::size_t done = 0;
    runner.run(
        batches,
        [&](std::size_t batch) {
            std::vector<Item> own;
            for (std::size_t i = batch; i < items.size(); i += batches) own.push_back(items[i]);
            return task_for(own);
        },
        [&](std::size_t batch, auto own) {
            for (std::size_t i = 0; i < own.size(); ++i) results[batch + i * batches] = std::move(own[i]);
            if (progress) progress(done += own.size(), items.size());
        });
    return results;
}

}  // namespace

long default_min_pixels(Size viewport) {
    return std::max(static_cast<long>(viewport.width) * viewport.height / flickering_share, 1L);
}

bool FlickerLog::look(const std::vector<OrbitCamera>& views, const OnProgress& progress) {
    auto by_view = in_batches(
        runner_, views,
        [&](const std::vector<OrbitCamera>& own) {
            return LookTask{viewing_, own, with_cells_};
        },
        progress);
    for (std::size_t i = 0; i < views.size(); ++i) {
        if (!by_view[i]) return false;
        for (PairFlicker& flicker : *by_view[i]) {
            WorstView& seen = seen_[flicker.parts];
            if (flicker.pixels > seen.pixels)
                seen = {flicker.parts, flicker.pixels, views[i], flicker.at, std::move(seen.cells)};
            std::ranges::copy(std::exchange(flicker.cells, {}), std::back_inserter(seen.cells));
        }
        views_.push_back(views[i]);
        by_view_.push_back(std::move(*by_view[i]));
    }
    for (auto& entry : seen_) entry.second.cells = without_repeats(std::move(entry.second.cells));
    return true;
}

const WorstView& FlickerLog::seen(const PartNumbers& parts) const {
    static const WorstView nothing;
    const auto found = seen_.find(parts);
    return found == seen_.end() ? nothing : found->second;
}

std::vector<OrbitCamera> FlickerLog::views_of(const std::set<PartNumbers>& pairs) const {
    std::vector<OrbitCamera> views;
    for (std::size_t i = 0; i < views_.size(); ++i) {
        if (std::ranges::any_of(by_view_[i],
                                [&](const PairFlicker& flicker) { return pairs.contains(flicker.parts); }))
            views.push_back(views_[i]);
    }
    return views;
}

std::set<PartNumbers> FlickerLog::pairs_with(long min_pixels) const {
    std::set<PartNumbers> pairs;
    for (const auto& [parts, worst] : seen_) {
        if (worst.pixels >= min_pixels) pairs.insert(parts);
    }
    return pairs;
}

Failures FlickerLog::failures(const std::set<PartNumbers>& unsafe, long min_pixels) const {
    Failures failures;
    for (const PartNumbers& parts : unsafe) {
        if (seen(parts).pixels >= min_pixels) failures[parts] = 0;
    }
    const auto is_small = [&](const PairFlicker& flicker) {
        return unsafe.contains(flicker.parts) && seen(flicker.parts).pixels < min_pixels;
    };
    for (const std::vector<PairFlicker>& flickers : by_view_) {
        long together = 0;
        for (const PairFlicker& flicker : flickers) together += is_small(flicker) ? flicker.pixels : 0;
        const auto count = std::ranges::count_if(flickers, is_small);
        for (const PairFlicker& flicker : flickers) {
            // Mending one with under half of the mean would change little.
            if (together >= together_factor * min_pixels && is_small(flicker) &&
                2 * flicker.pixels * count >= together)
                failures[flicker.parts] = std::max(failures[flicker.parts], together);
        }
    }
    return failures;
}

std::vector<CloseUp> FlickerLog::close_ups(const std::vector<PairInView>& pairs) const {
    return in_batches(runner_, pairs,
                      [&](const std::vector<PairInView>& own) {
                          return CloseUpTask{viewing_, own};
                      },
                      {});
}

}  // namespace mts

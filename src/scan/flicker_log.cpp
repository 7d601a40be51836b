#include "scan/flicker_log.hpp"

#include <algorithm>

namespace mts {
namespace {

constexpr int cell_bits = 10;
constexpr int square_side = 96;
// Of 5x5 pixels. A line has fewer.
constexpr int min_in_patch = 9;

// Over all the views, scattered pixels would add up to a red model. These have many others around them.
std::vector<FlickerPixel> patches_of(const std::vector<FlickerPixel>& pixels, const VisibilityBuffer& shown) {
    std::vector<bool> flickers(shown.solid.size());
    for (const FlickerPixel& pixel : pixels) flickers[shown.index(pixel.x, pixel.y)] = true;
    std::vector<FlickerPixel> patches;
    std::ranges::copy_if(pixels, std::back_inserter(patches), [&](const FlickerPixel& pixel) {
        int around = 0;
        for (int y = pixel.y - 2; y <= pixel.y + 2 && around < min_in_patch; ++y) {
            for (int x = pixel.x - 2; x <= pixel.x + 2; ++x)
                around += shown.holds(x, y) && flickers[shown.index(x, y)] ? 1 : 0;
        }
        return around >= min_in_patch;
    });
    return patches;
}

}  // namespace

// Smaller than a pixel, so that a flickering face shows no holes at any slant.
CellGrid::CellGrid(const Box& bounds)
    : side_(bounds.diagonal() / ((1 << cell_bits) - 1)), corner_(bounds.centre() - bounds.diagonal() / 2) {}

std::uint32_t CellGrid::cell_of(const glm::dvec3& point) const {
    const glm::uvec3 place(glm::clamp((point - corner_) / side_ + 0.5, 0.0, (1 << cell_bits) - 1.0));
    return (place.x << cell_bits | place.y) << cell_bits | place.z;
}

glm::dvec3 CellGrid::centre_of(std::uint32_t cell) const {
    return corner_ +
           glm::dvec3(glm::uvec3(cell >> 2 * cell_bits, cell >> cell_bits, cell) % (1U << cell_bits)) * side_;
}

std::vector<std::uint32_t> without_repeats(std::vector<std::uint32_t> cells) {
    std::ranges::sort(cells);
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
}

const FlickerPixel& densest_of(const std::vector<FlickerPixel>& pixels) {
    const auto square_of = [](const FlickerPixel& pixel) {
        return glm::ivec2(pixel.x, pixel.y) / square_side;
    };
    glm::ivec2 last(0);
    for (const FlickerPixel& pixel : pixels) last = glm::max(last, square_of(pixel));
    std::vector<int> counts(static_cast<std::size_t>(last.x + 1) * static_cast<std::size_t>(last.y + 1));
    const auto count_at = [&](const FlickerPixel& pixel) -> int& {
        return counts[static_cast<std::size_t>(static_cast<long>(square_of(pixel).y) * (last.x + 1) +
                                               square_of(pixel).x)];
    };
    glm::dvec2 mean(0);
    for (const FlickerPixel& pixel : pixels) {
        ++count_at(pixel);
        mean += glm::dvec2(pixel.x, pixel.y) / static_cast<double>(pixels.size());
    }
    return *std::ranges::min_element(pixels, {}, [&](const FlickerPixel& pixel) {
        const glm::dvec2 way = glm::dvec2(pixel.x, pixel.y) - mean;
        return std::pair(-count_at(pixel), glm::dot(way, way));
    });
}

ViewFlicker place_flicker(const Flicker& flicker, const World& world, const ExactView& view,
                          const VisibilityBuffer& shown, bool with_cells) {
    const auto place_of = [&](const FlickerPixel& pixel) {
        return view.point_at(pixel.x, pixel.y,
                             view.nearness(world.triangles()[pixel.face]).at(pixel.x, pixel.y));
    };
    const CellGrid grid(world.bounds());
    ViewFlicker placed;
    for (const auto& [parts, pixels] : flicker) {
        std::vector<std::uint32_t> cells;
        if (with_cells)
            std::ranges::transform(patches_of(pixels, shown), std::back_inserter(cells),
                                   [&](const FlickerPixel& pixel) { return grid.cell_of(place_of(pixel)); });
        std::vector<std::uint32_t> triangles;
        if (with_cells) std::ranges::transform(pixels, std::back_inserter(triangles), &FlickerPixel::face);
        placed.push_back({parts, static_cast<long>(pixels.size()), place_of(densest_of(pixels)),
                          without_repeats(std::move(cells)), without_repeats(std::move(triangles))});
    }
    return placed;
}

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

#include "scan/view_tasks.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "platform/workers.hpp"
#include "scan/close_up.hpp"
#include "scan/overview.hpp"

namespace mts {
namespace {

constexpr std::string_view view_prefix = "view/";

glm::dvec3 place_of(const FlickerPixel& pixel, const World& world, const ExactView& view) {
    return view.point_at(pixel.x, pixel.y, view.nearness(world.triangles()[pixel.face]).at(pixel.x, pixel.y));
}

}  // namespace

DepthSpan ModelDrawing::depths() const {
    if (setup.ortho > 0)
        return {std::max(setup.z_near, range.nearest.value_or(setup.z_near)), range.distance};
    // A face that is looked at from the nearest distance, at a slant, is partly nearer.
    return {std::max(setup.z_near, range.nearest.value_or(0) / 2), range.distance};
}

std::vector<std::optional<std::vector<PairFlicker>>> LookTask::run(Gpu& gpu) const try {
    const World world(viewing.model);
    ModelPainter painter(gpu, world, viewing.setup, viewing.drawing);
    FlickerFinder finder(world, painter, viewing.drawing.double_sided, viewing.depths());
    const CellGrid grid(world.bounds());
    std::vector<std::optional<std::vector<PairFlicker>>> by_view;
    for (const OrbitCamera& camera : views) {
        const ExactView view = painter.exact(camera);
        std::vector<PairFlicker>& flickers = by_view.emplace_back().emplace();
        const VisibilityBuffer& shown = painter.draw(camera);
        for (const auto& [parts, pixels] : finder.find(view, shown)) {
            std::vector<std::uint32_t> cells;
            // Over all the views, scattered pixels would add up to a red model.
            const std::vector<FlickerPixel> patches =
                with_cells ? patches_of(pixels, shown) : std::vector<FlickerPixel>{};
            cells.reserve(patches.size());
            for (const FlickerPixel& pixel : patches)
                cells.push_back(grid.cell_of(place_of(pixel, world, view)));
            flickers.push_back({parts, static_cast<long>(pixels.size()),
                                place_of(densest_of(pixels), world, view),
                                without_repeats(std::move(cells))});
        }
        heartbeat();
    }
    return by_view;
} catch (const Unsupported&) {
    return std::vector<std::optional<std::vector<PairFlicker>>>(views.size());
}

std::string PairInView::text() const {
    return fmt::format("{}{}/{}/{}", view_prefix, front, back, view.text());
}

std::optional<PairInView> PairInView::parse(std::string_view text) {
    if (!text.starts_with(view_prefix)) return std::nullopt;
    const Names words = split(text, '/');
    if (words.size() < 4) throw InputError("'{}' is not of the form view/PART/PART/VIEWPOINT", excerpt(text));
    const auto part = [&](std::size_t i) {
        return static_cast<std::uint32_t>(parse_integer(words[i], 0, 2'000'000'000));
    };
    return PairInView{part(1), part(2), OrbitCamera::parse(join({words.begin() + 3, words.end()}, "/"))};
}

std::vector<CloseUp> CloseUpTask::run(Gpu& gpu) const {
    const World world(viewing.model);
    ModelPainter painter(gpu, world, viewing.setup, viewing.drawing);
    FlickerFinder finder(world, painter, viewing.drawing.double_sided, viewing.depths());
    std::vector<CloseUp> close_ups(pairs.size());
    // Pairs often share their worst view.
    for (std::size_t first = 0; first < pairs.size(); ++first) {
        if (close_ups[first].picture.width > 0) continue;
        const ExactView view = painter.exact(pairs[first].view);
        const VisibilityBuffer& shown = painter.draw(pairs[first].view);
        Flicker flicker = finder.find(view, shown);
        for (std::size_t i = first; i < pairs.size(); ++i) {
            if (pairs[i].view != pairs[first].view) continue;
            const std::vector<FlickerPixel>& pixels = flicker[in_order(pairs[i].front, pairs[i].back)];
            close_ups[i] = {static_cast<long>(pixels.size()),
                            draw_close_up(world, view, shown, pairs[i].front, pairs[i].back, pixels)};
        }
        heartbeat();
    }
    return close_ups;
}

}  // namespace mts

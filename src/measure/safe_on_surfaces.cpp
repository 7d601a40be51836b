#include <fmt/format.h>

#include <algorithm>

#include "core/numbers.hpp"
#include "measure/cause.hpp"
#include "measure/fitting_range.hpp"
#include "measure/safe_gap.hpp"
#include "scene/planes.hpp"
#include "search/by_rate.hpp"

namespace mts {
namespace {

// Enough to see a factor of two, or a fault in one view of a hundred, in a hundredth of a check's time.
constexpr int sample_views = 300;
// Safe gaps on either side of a crack are given for this many boundaries.
constexpr std::size_t most_sides = 4;

RateQuery rate_query(const TestScene& scene, double from, double to, int views) {
    const Setup& setup = scene.setup();
    const FittingRange range(setup);
    to = std::min<double>(to, range.farthest());
    from = std::min(std::max<double>(from, range.nearest()), to);
    // An orthographic camera's distances are spread evenly, and may be negative.
    const double origin = setup.ortho > 0 ? std::min(from, setup.z_near) - float_step(from) : 0;
    const double least_gap = float_step(std::max(std::abs(to), setup.ortho)) / 16;
    RateQuery query{from, to, origin, least_gap, (range.last_behind(static_cast<float>(to)) - from) / 2,
                    views};
    const std::vector<Pass>& passes = scene.mapping().passes;
    for (std::size_t i = 0; i + 1 < passes.size(); ++i) query.boundaries.push_back(passes[i].range.z_far);
    return query;
}

RateResult search(TestScene& scene, const RateQuery& query, Method method) {
    return find_gap_by_rate(query,
                            [&](std::span<const View> views) { return scene.judge_views(views, method); });
}

// The views at exactly this distance in which the white surface is not drawn whole.
std::vector<View> holes_at(TestScene& scene, double distance, double gap) {
    std::vector<View> views;
    views.reserve(sample_views);
    for (int pose = 0; pose < sample_views; ++pose) views.push_back({distance, gap, pose});
    const std::vector<Verdict> verdicts = scene.judge_views(views, Method::fast);
    std::erase_if(views, [&](const View& view) {
        return verdicts[static_cast<std::size_t>(view.pose)] != Verdict::white_missing;
    });
    return views;
}

std::string replay_of(const TestScene& scene, const View& view) {
    Setup one = scene.setup();
    one.first_pose = view.pose;
    one.poses = 1;
    return Replay{one, view}.command();
}

// Random views hardly ever fall on a boundary, so each gets views of its own.
void find_cracks(TestScene& scene, const RateQuery& query, bool with_sides, SafeGap& safe) {
    const auto safe_between = [&](double from, double to) {
        const auto gap = search(scene, rate_query(scene, from, to, query.views), Method::fast).safe;
        return gap ? brief_up(*gap) : "not found";
    };
    for (const double boundary : query.boundaries) {
        if (boundary <= query.from || boundary >= query.to) continue;
        const std::vector<View> holes = holes_at(scene, boundary, *safe.gap);
        if (holes.empty()) continue;
        std::string text = fmt::format(
            "a crack at the layer boundary at {}, in {} of {} views there; no gap cures it, but a larger "
            "--overlap does",
            brief(boundary), holes.size(), sample_views);
        if (with_sides && safe.findings.size() < most_sides) {
            text += fmt::format(". The safe gap is {} before it and {} beyond it",
                                safe_between(query.from, boundary), safe_between(boundary, query.to));
        }
        safe.findings.push_back(text + ". Replay: " + replay_of(scene, holes.front()));
    }
}

void report_holes(const TestScene& scene, const RateResult& found, SafeGap& safe) {
    const DepthMapping& mapping = scene.mapping();
    // What rounding clips right at a plane was going to be clipped anyway, and boundaries are tried above.
    const auto hole = std::find_if(found.holes.begin(), found.holes.end(), [&](const View& view) {
        const DepthRange& range = mapping.pass_at(view.distance).range;
        const double room = std::abs(view.distance) / 8;
        return view.distance - room > range.z_near &&
               (view.distance + room < range.z_far || mapping.technique.infinite);
    });
    if (hole == found.holes.end()) return;
    safe.findings.push_back(fmt::format(
        "the front surface is not drawn whole in {} of {} views, as at {}; no gap cures that. {}. Replay: {}",
        found.views_with_holes, found.views_drawn, brief(hole->distance),
        mapping.technique.stage == Stage::vertex ? "Depth from the vertex shader clips triangles in the "
                                                   "wrong place, and loses those that reach behind the camera"
                                                 : "Rounding moves it out of the clip range",
        replay_of(scene, *hole)));
}

}  // namespace

SafeGap safe_on_surfaces(TestScene& scene, const SafeQuery& query) {
    RateQuery rate =
        rate_query(scene, query.from, query.to, query.quick ? sample_views : scene.setup().views);
    rate.required = query.required;
    if (const auto reason = FittingRange(scene.setup()).why_clipped(rate.to))
        return {.status = Status::clipped, .reason = *reason};
    if (!query.quick) {
        const std::vector<View> holes = holes_at(scene, rate.to, rate.most_gap / 2);
        if (!enough_were_drawn(sample_views - std::ssize(holes), sample_views))
            return {.status = Status::clipped, .reason = why_white_is_missing(scene, holes.front())};
    }
    rate.most_gap = std::min(rate.most_gap, query.widest);
    RateResult found = search(scene, rate, query.method);
    const bool disagreed =
        found.worst && scene.judge_views({&*found.worst, 1}, Method::readback).front() != Verdict::fight;
    if (disagreed) found = search(scene, rate, Method::readback);

    SafeGap safe{.gap = found.safe, .worst = found.worst, .disagreed = disagreed};
    if (!safe.gap) {
        safe.status = Status::unresolved;
        safe.reason = found.worst ? describe_fight(*found.worst) +
                                        ", and at wider ones too few views show both surfaces"
                                  : "too few views show both surfaces";
        return safe;
    }
    if (query.known && query.known->gap() * 2 > *safe.gap) {
        safe.worst = view_of(*query.known);
        safe.gap = 2 * safe.worst->gap;
    }
    if (query.required || query.quick) return safe;
    find_cracks(scene, rate, query.sides_of_cracks, safe);
    report_holes(scene, found, safe);
    std::erase_if(found.strays, [&](const View& view) { return view.gap < *safe.gap; });
    if (!found.strays.empty()) {
        const View& stray = found.strays.front();
        safe.findings.push_back(fmt::format(
            "{} of {} views fight far above the safe gap, as {}. They are too few to set it, and smaller "
            "triangles "
            "usually cure them. Replay: {}",
            found.strays.size(), found.views_drawn, describe_fight(stray), replay_of(scene, stray)));
    }
    return safe;
}

std::optional<double> sampled_safe_gap(TestScene& scene, double distance) {
    RateQuery query = rate_query(scene, distance - std::abs(distance) / 8, distance, sample_views);
    query.farthest_only = true;
    return search(scene, query, Method::fast).safe;
}

}  // namespace mts

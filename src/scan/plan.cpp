#include "scan/measured_pairs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/numbers.hpp"
#include "measure/test_scene.hpp"

namespace mts {
namespace {

// Like pairs have gaps within 12% of each other, which is 6% in distance under standard depth.
constexpr double gap_steps_per_decade = 20;

int octave_of(double value) { return std::ilogb(std::max(value, 1e-300)); }

// Coincident faces fight at once, which is quick to show, so only their very copies share.
std::string likeness(const World& world, const PartPair& pair, double clear_gap) {
    const Contact& narrowest = pair.contacts.front();
    if (narrowest.gap >= clear_gap) return "clear";
    if (narrowest.coincident) {
        const auto& points = world.triangles()[narrowest.front].points;
        const glm::dvec3 sum = points[0] + points[1] + points[2];
        return fmt::format("coincident {} {} {} {:.6g}", sum.x, sum.y, sum.z, pair.area);
    }
    double edge = 0;
    double rounding = 0;
    for (const Contact& contact : hardest_contacts(world, pair)) {
        for (const std::uint32_t number : {contact.front, contact.back}) {
            edge = std::max(edge, world.triangles()[number].longest_edge());
            rounding = std::max<double>(rounding, world.triangles()[number].seam_width);
        }
    }
    // Faces that meet have no gap to go by, but a slope. Rounding far below the gap makes no difference.
    return narrowest.gap == 0
               ? fmt::format("meeting {} {} {}", octave_of(narrowest.slope), octave_of(edge),
                             octave_of(pair.area))
               : fmt::format("{} {} {} {}", std::floor(gap_steps_per_decade * std::log10(narrowest.gap)),
                             octave_of(edge), octave_of(std::max(rounding, narrowest.gap / 100)),
                             narrowest.slope > 1e-4);
}

// Theory only chooses how far to look. Faces flicker most when their gap is about a step of the depth buffer.
double farthest_flicker(const World& world, const Setup& setup, DepthSpan span, PairSearch search,
                        long min_pixels) {
    constexpr double fewest_steps = 0.25;
    constexpr double most_steps = 4;
    const double pixel = make_camera(setup, setup).pixel_size();
    const auto area_to_show = [&](double distance) {
        return static_cast<double>(min_pixels) * std::pow(pixel * distance, 2);
    };
    const auto step = [&](double distance) { return predicted_step(setup, distance).value_or(0); };
    double largest = 0;
    for (std::uint32_t part = 0; part < world.model().parts.size(); ++part)
        largest = std::max(largest, world.area_of(part));
    // No view shows more than the model's outline.
    largest = std::min(largest, std::pow(world.bounds().diagonal(), 2) / 2);
    const double start = std::min(span.farthest, std::sqrt(largest / area_to_show(1)));
    if (start <= span.nearest) return span.nearest;
    search.reach = most_steps * step(start);
    search.include_hidden = true;  // which is quicker
    const std::vector<PartPair> pairs = find_pairs(world, search).pairs;
    for (int turn = 0; start * std::pow(0.8, turn) > span.nearest; ++turn) {
        const double distance = start * std::pow(0.8, turn);
        const double one_step = step(distance);
        for (const PartPair& pair : pairs) {
            double area = 0;
            for (const Contact& contact : pair.contacts)
                area += contact.gap >= fewest_steps * one_step && contact.gap <= most_steps * one_step
                            ? contact.area
                            : 0;
            if (area >= area_to_show(distance) && !pair.alike && !search.ignores(pair.parts()))
                return distance;
        }
    }
    return span.nearest;
}

}  // namespace

double twice_fitting_distance(const Box& box, const Setup& setup) {
    const Camera camera = make_camera(setup, setup);
    return box.diagonal() / std::sin(std::atan(camera.half_height * std::min(camera.aspect, 1.0)));
}

double default_scan_distance(const World& world, const Setup& setup, double nearest, PairSearch search,
                             const FailRule& rule) {
    const double in_range = round_down(FittingRange(setup).farthest(), 3);
    if (setup.ortho > 0) return in_range;
    const double twice_fitting = world.longest_edge() > 0 ? twice_fitting_distance(world.bounds(), setup) : 0;
    const double farthest = std::min(in_range, world.scenery().room);
    double distance = std::min(twice_fitting, farthest);
    if (!rule.fails_unseen_pairs() && distance > setup.z_near && distance < farthest)
        distance = farthest_flicker(world, setup, {distance, farthest}, std::move(search), rule.min_pixels);
    return std::min(round_up(std::max(distance, 2 * nearest), 3), in_range);
}

Setup hardest_surfaces(const World& world, Setup setup, double distance) {
    setup.triangle_size = round_up(world.longest_edge());
    setup.polygon_offset = {0, 0};  // only some parts have it
    const double in_world = world.farthest_from_origin();
    // Camera-relative matrices cure a far-off place, but not far-off vertices.
    const bool relative = setup.transform == Transform::camera_relative;
    const double offset =
        std::max(world.farthest_in_mesh(), relative ? 0 : in_world + std::abs(setup.origin_offset));
    if (offset > std::abs(distance) / 2) {
        setup.origin_offset = round_up(offset);
        if (relative) setup.transform = Transform::separate;
    }
    return setup;
}

PairSearch search_within(const ScanLimits& limits, const ScanJob& job) {
    const Setup& setup = job.setup();
    PairSearch search = job.search;
    // Where no grid is drawn, the pairs that one would put at risk are listed all the same.
    const double predicted =
        limits.snapping_shows ? 0 : snapping_error(setup, job.range().distance, gpu_subpixel_bits);
    search.reach =
        std::min(std::max(limits.safe_gap.value_or(HUGE_VAL), predicted), job.world.bounds().diagonal());
    // An orthographic view is zoomed at will, so nothing is too small for it.
    const double pixel =
        make_camera(setup, setup).pixel_size() * std::max(setup.z_near, job.range().nearest.value_or(0));
    search.min_area = setup.ortho > 0 ? 0 : pixel * pixel;
    return search;
}

std::vector<std::vector<std::size_t>> group_like_pairs(const World& world, const std::vector<PartPair>& pairs,
                                                       const std::vector<std::size_t>& measured,
                                                       double clear_gap) {
    std::vector<std::size_t> order = measured;
    std::ranges::stable_sort(order, {}, [&](std::size_t index) { return pairs[index].contacts.front().gap; });
    std::map<std::string, std::size_t> group_of;
    std::vector<std::vector<std::size_t>> groups;
    for (const std::size_t index : order) {
        const auto [found, added] =
            group_of.try_emplace(likeness(world, pairs[index], clear_gap), groups.size());
        if (added) groups.emplace_back();
        groups[found->second].push_back(index);
    }
    return groups;
}

}  // namespace mts

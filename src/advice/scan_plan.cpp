#include "advice/scan_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/numbers.hpp"
#include "measure/fitting_range.hpp"
#include "search/preferred_numbers.hpp"

namespace mts {
namespace {

// Like pairs have gaps within 12% of each other, which is 6% in distance under standard depth.
constexpr double gap_steps_a_decade = 20;

// As advise has it: a near plane beyond this share of the distance clips too much.
constexpr double most_near_share = 0.01;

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
               : fmt::format("{} {} {} {}", std::floor(gap_steps_a_decade * std::log10(narrowest.gap)),
                             octave_of(edge), octave_of(std::max(rounding, narrowest.gap / 100)),
                             narrowest.slope > 1e-4);
}

}  // namespace

double default_scan_distance(const World& world, const Setup& setup) {
    const FittingRange range(setup);
    if (setup.ortho > 0) return round_down(range.farthest(), 3);
    const Camera camera = make_camera(setup, setup);
    const double half_angle = std::atan(camera.half_height * std::min(camera.aspect, 1.0));
    const double twice_fitting =
        world.longest_edge() > 0 ? world.bounds().diagonal() / std::sin(half_angle) : 0;
    return std::min(round_up(std::max(twice_fitting, 2 * setup.z_near), 3), round_down(range.farthest(), 3));
}

Setup hardest_surfaces(const World& world, Setup setup, double distance) {
    setup.triangle_size = round_up(world.longest_edge());
    const double in_world = std::max(glm::length(world.bounds().low), glm::length(world.bounds().high));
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

std::vector<SetupChange> changes_to_try(const Setup& setup, double distance, double least_safe_to) {
    std::vector<SetupChange> changes;
    const auto offer = [&](const Setup& changed, const std::string& words) {
        if (!why_meaningless(changed)) changes.push_back({with_matching_projection(changed), words});
    };
    if (setup.ortho == 0 && least_safe_to > 0) {
        // Standard depth's step grows with the square of the distance, and falls with the near plane.
        const int first = level_at_most(setup.z_near * std::pow(distance / least_safe_to, 2)) + 1;
        for (const int level : {first, first + 3}) {
            Setup changed = setup;
            changed.z_near = preferred_number(level);
            if (changed.z_near <= most_near_share * distance && split_of(setup) == Split::none)
                offer(changed,
                      fmt::format("move the near plane from {} to {}", setup.z_near, changed.z_near));
        }
    }
    const auto switch_to = [&](const char* technique, const std::string& format) {
        Setup changed = setup;
        changed.technique = technique;
        changed.format = format;
        changed.clip_range = ClipRange::auto_;
        changed.vertex_depth = changed.fragment_depth = "";
        changed.reversed_depth = false;
        if (changed.technique != setup.technique || format != setup.format)
            offer(changed, fmt::format("switch to {} on {}", technique, format));
    };
    switch_to(pass_technique(setup).infinite ? "reversed-infinite" : "reversed",
              find_format(setup.format).stencil ? "d32fs8" : "d32f");
    switch_to("log-fragment", setup.format);
    return changes;
}

}  // namespace mts

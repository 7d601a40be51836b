#include "advice/tuning.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "core/numbers.hpp"
#include "scene/surfaces.hpp"

namespace mts {
namespace {

// These trade a tighter answer against more full checks. A quick look at surfaces sees a hundredth of the
// views, and so is further off than one at the planes.
struct Strides {
    double edge_precision;  // of the quick looks' bisection
    double caution;         // from their edge to the first full check
    double first_retreat;   // after a full check that fails; later ones grow by `caution`
};
constexpr Strides plane_strides{0.05, 1.08, 1.1};
constexpr Strides surface_strides{0.3, 1.2, 1.4};

// The least at which the `seam` scene shows no crack on llvmpipe.
constexpr double sealing_overlap = 0.01;
constexpr int most_layers = 16;

// Empty if `value` passes. Otherwise a value that is known to fail: that one, or one nearer to the good end.
using Test = std::function<std::optional<double>(double value, Effort effort)>;

// The value nearest to `bad` that passes, going no further from it than `good`, to two digits.
std::optional<double> edge_of_passing(const Setup& setup, double good, double bad, bool good_is_confirmed,
                                      const Test& fails) {
    const auto [edge_precision, caution, first_retreat] =
        setup.on_surfaces() ? surface_strides : plane_strides;
    const bool upwards = good > bad;
    const auto towards_good = [&](double value, double factor) {
        return upwards ? std::min(round_up(value * factor), good)
                       : std::max(round_down(value / factor), good);
    };
    if (!good_is_confirmed && fails(good, Effort::quick)) return std::nullopt;
    double edge = fails(bad, Effort::quick) ? good : bad;
    while (std::abs(std::log(edge / bad)) > edge_precision) {
        const double middle = std::sqrt(edge * bad);
        (fails(middle, Effort::quick) ? bad : edge) = middle;
    }
    // A quick look misses rare fights, so its edge is a little too hopeful.
    double value = towards_good(edge, edge == bad ? 1 : caution);
    double factor = first_retreat;
    for (; value != good; factor *= caution) {
        const auto failing = fails(value, Effort::full);
        if (!failing) return value;
        value = towards_good(*failing, factor);
    }
    return good_is_confirmed || !fails(good, Effort::full) ? std::optional(good) : std::nullopt;
}

bool confirmed(Gpu& gpu, const Setup& setup, const Requirements& requirements) {
    return !first_failure(gpu, setup, requirements, Effort::quick) &&
           !first_failure(gpu, setup, requirements, Effort::full);
}

}  // namespace

std::optional<double> least_near(Gpu& gpu, const Setup& setup, const Requirements& requirements,
                                 bool passes) {
    const Test verdict = [&](double z_near, Effort effort) {
        Setup changed = setup;
        changed.z_near = z_near;
        return first_failure(gpu, changed, requirements, effort) ? std::optional(z_near) : std::nullopt;
    };
    if (passes)
        return edge_of_passing(setup, setup.z_near, round_up(std::max(setup.z_near * 1e-6, 1e-30)), true,
                               verdict);
    double highest =
        setup.boundaries.empty() || split_of(setup) == Split::none ? setup.z_far : setup.boundaries.front();
    for (const Requirement& requirement : requirements) highest = std::min(highest, requirement.distance);
    highest = round_down(highest * 0.9);
    return highest > setup.z_near ? edge_of_passing(setup, highest, setup.z_near, false, verdict)
                                  : std::nullopt;
}

std::optional<double> farthest_distance(Gpu& gpu, const Setup& setup, const Requirement& requirement,
                                        bool passes) {
    const Test verdict = [&](double distance, Effort effort) {
        // The triangles do not shrink when the camera comes nearer.
        Setup sized = setup;
        if (setup.on_surfaces())
            sized.triangle_size = longest_edge(setup, std::max(distance, requirement.distance));
        const auto failure = first_failure(gpu, sized, {{"", distance, requirement.gap}}, effort);
        return failure ? std::optional(std::min(failure->distance.value_or(distance), distance))
                       : std::nullopt;
    };
    if (!passes) {
        const double nearest = round_up(setup.z_near * 1.1);
        return nearest < requirement.distance
                   ? edge_of_passing(setup, nearest, requirement.distance, false, verdict)
                   : std::nullopt;
    }
    // Past 2^24 gaps, float32 positions cannot show the gap at all.
    const double limit =
        std::min(map_depth(setup).farthest(),
                 requirement.gap > 0 ? std::min(requirement.gap * 0x1p24, 1e37) : setup.z_far);
    return limit > requirement.distance ? edge_of_passing(setup, requirement.distance, limit, true, verdict)
                                        : requirement.distance;
}

std::optional<double> largest_triangle(Gpu& gpu, const Setup& setup, const Requirements& requirements,
                                       const Check& check) {
    if (!setup.on_surfaces()) return std::nullopt;
    const Test verdict = [&](double size, Effort effort) {
        Setup changed = setup;
        changed.triangle_size = size;
        return first_failure(gpu, changed, requirements, effort) ? std::optional(size) : std::nullopt;
    };
    const double size = *check.setup.triangle_size;
    // Without --triangle-size each requirement has its own, so that one size for all is not yet confirmed.
    const bool confirmed = check.passes() && (setup.triangle_size || requirements.size() == 1);
    return edge_of_passing(
        setup, confirmed ? size : round_down(std::min(size / 4096, check.gap > 0 ? check.gap : size)),
        check.passes() ? round_down(std::min(size * 1000, 1e37)) : size, confirmed, verdict);
}

std::optional<Setup> with_polygon_offset(Gpu& gpu, Setup setup, const Requirements& requirements) {
    for (int power = 0; power <= 16; ++power) {
        setup.polygon_offset = {-1, -std::ldexp(1.0, power)};
        if (!confirmed(gpu, setup, requirements)) continue;
        // A gap of zero has no margin of its own, so the offset gets it.
        setup.polygon_offset[1] *= 2;
        return setup;
    }
    return std::nullopt;
}

std::optional<Setup> with_fewest_layers(Gpu& gpu, Setup setup, const Requirements& requirements) {
    setup.boundaries.clear();
    // Without an overlap, surfaces crack where two layers meet.
    setup.overlap = std::max(setup.overlap, sealing_overlap);
    for (setup.layers = 2; setup.layers <= most_layers; ++setup.layers) {
        if (confirmed(gpu, setup, requirements)) return setup;
    }
    return std::nullopt;
}

// A step of ln(kw+1) / ln(kf+1) at w is (w + 1/k) ln(kf+1) steps of the format, which is least where kw is
// near ln(kf). Rounding moves the best k, so the decades around that are measured.
std::optional<Setup> with_best_k(Gpu& gpu, Setup setup, const Requirements& requirements) {
    const auto hardest = std::min_element(
        requirements.begin(), requirements.end(),
        [](const auto& a, const auto& b) { return a.gap / a.distance < b.gap / b.distance; });
    const long decade =
        std::lround(std::log10(std::log1p(setup.z_far / hardest->distance) / hardest->distance));
    std::optional<Setup> best;
    double least_room = 1;
    for (long power = decade - 1; power <= decade + 1; ++power) {
        setup.k = *try_number(fmt::format("1e{}", power));
        if (first_failure(gpu, setup, requirements, Effort::quick)) continue;
        const double room = room_used(hardest_check(gpu, setup, requirements));
        if (room > least_room) continue;
        least_room = room;
        best = setup;
    }
    return best;
}

}  // namespace mts

#include "advice/survey.hpp"

#include <algorithm>
#include <cmath>

#include "advice/check.hpp"
#include "advice/tuning.hpp"
#include "core/numbers.hpp"

namespace mts {
namespace {

// As multiples of the near plane. Nothing fights much nearer than the first. The others stand in for a far
// plane that is absent, or is beyond any scene.
constexpr double nearest_of_interest = 10;
constexpr double farthest_without_far_plane = 1e4;
constexpr double farthest_of_interest = 1e8;
constexpr int distances_surveyed = 3;

// A far scene needs a far near plane, whatever that clips. This is the ratio that OpenSceneGraph keeps.
constexpr double usual_depth_ratio = 2000;

// Safe gaps within two steps of their scale are equal but for luck.
constexpr double as_good = 1.7;

std::optional<Setup> with_better_planes(const Question& question, Setup setup, double distance) {
    const Engine& engine = question.engine;
    if (setup.ortho > 0) {
        setup.z_near = std::max(setup.z_near, with_digits(std::lerp(distance, setup.z_near, 0.1), 2));
        setup.z_far = std::min(setup.z_far, round_up(std::lerp(distance, setup.z_far, 0.1)));
        return engine.can("range") && setup.z_near < distance ? std::optional(setup) : std::nullopt;
    }
    if (setup.plane_ratio > 0) {
        setup.plane_ratio /= 10;
        return engine.can("plane-ratio") && setup.plane_ratio >= 10 ? std::optional(setup) : std::nullopt;
    }
    const double before = setup.z_near;
    // The farthest that clips nothing, if that is worth while.
    const double harmless = round_down(std::min({question.max_near, question.room_near, distance / 50}), 1);
    setup.z_near = harmless >= 4 * before ? harmless : round_down(std::min(10 * before, distance / 10), 1);
    setup.z_near = std::max(setup.z_near, round_down(distance / usual_depth_ratio, 1));
    const bool fits = setup.boundaries.empty() || setup.z_near < setup.boundaries.front();
    return engine.can("near") && setup.z_near > before && fits ? std::optional(setup) : std::nullopt;
}

Setup with_smaller_triangles(const Setup& setup, const Check& known) {
    return with(setup, &Setup::triangle_size, round_down(*known.setup.triangle_size / 16, 1));
}

std::vector<Setup> setups_that_may_help(const Question& question, const Check& known) {
    std::vector<Setup> setups = without_obstacles(question, known);
    const Setup base = setups.empty() ? question.current : setups.back();
    for (const Setup& setup : other_depth_setups(question, base)) setups.push_back(setup);
    const Setup logarithmic = using_technique(base, "log-fragment", base.format);
    if (question.engine.can("technique") && !why_meaningless(logarithmic)) setups.push_back(logarithmic);
    if (const auto setup = with_better_planes(question, base, known.distance)) setups.push_back(*setup);
    if (known.limited_by == Limit::triangle_size) setups.push_back(with_smaller_triangles(base, known));
    return setups;
}

std::vector<Fix> fixes_that_halve(Question question, const std::vector<Setup>& setups, const Check& known,
                                  const RunExperiments& run) {
    std::vector<Experiment> experiments;
    experiments.reserve(setups.size());
    for (const Setup& setup : setups)
        experiments.push_back({Aim::wider_gap, setup, question.requirements, known});
    std::vector<Fix> fixes;
    for (const auto& measured : run(experiments)) {
        if (!measured) continue;
        question.requirements = measured->requirements;
        fixes.push_back(describe_fix(question, *measured));
    }
    std::erase_if(fixes, [](const Fix& fix) { return fix.changes.empty(); });
    return fixes;
}

}  // namespace

std::vector<double> distances_to_survey(const Setup& setup, std::optional<double> nearest) {
    const double from = std::max(setup.z_near, nearest.value_or(setup.z_near));
    // Orthographic depth is the same at every distance.
    if (setup.ortho > 0) return {std::max(with_digits(std::lerp(from, setup.z_far, 0.5), 6), from)};
    const bool has_far_plane =
        !pass_technique(setup).infinite && setup.plane_ratio == 0 && setup.z_far != Setup{}.z_far;
    const double limit = setup.z_near * (has_far_plane ? farthest_of_interest : farthest_without_far_plane);
    double farthest = round_down(std::min(std::max(limit, 100 * from), setup.z_far / 2), 1);
    if (farthest <= from) farthest = std::max(with_digits(std::lerp(from, setup.z_far, 0.5), 6), from);
    const double least = std::max(nearest_of_interest * setup.z_near, from);
    const double decades = std::max(std::floor(std::log10(farthest / least) / (distances_surveyed - 1)), 1.0);
    std::vector<double> distances{farthest};
    for (int i = 1; i < distances_surveyed && farthest / std::pow(10, i * decades) > least; ++i)
        distances.insert(distances.begin(), with_digits(farthest / std::pow(10, i * decades), 6));
    return distances;
}

Check at_its_safe_gap(Check check) {
    check.gap = check.safe.value_or(0);
    check.requirement = automatic_name(check.distance, check.gap, check.nearest);
    check.judge();
    return check;
}

Check SafeGapTask::run(Renderer& renderer) const {
    return at_its_safe_gap(hardest_check(renderer, setup, {{"", distance, 0, nearest}},
                                         with_cause ? Detail::limit : Detail::usual));
}

std::vector<Fix> find_improvements(Question question, const Check& known, const RunExperiments& run) {
    if (known.safe == 0) return {};
    std::erase(question.current.assumed, "clip-range");
    question.requirements = {{"", known.distance, 0, known.nearest}};
    std::vector<Fix> fixes = fixes_that_halve(question, setups_that_may_help(question, known), known, run);
    // Far from an orthographic camera, large triangles hide what a shorter clip range gains.
    if (fixes.empty() && question.current.ortho > 0 && known.setup.triangle_size) {
        if (const auto setup = with_better_planes(question, question.current, known.distance))
            fixes = fixes_that_halve(question, {with_smaller_triangles(*setup, known)}, known, run);
    }
    if (fixes.empty()) return {};

    std::ranges::stable_sort(fixes, {}, &Fix::work);
    const auto safe_of = [](const Fix& fix) { return fix.measured.safe.value_or(0); };
    const auto best = std::ranges::min_element(
        fixes, {}, [&](const Fix& fix) { return std::pair(fix.clips_a_room, safe_of(fix)); });
    const auto first = std::ranges::find_if(fixes, [&](const Fix& fix) {
        return fix.clips_a_room == best->clips_a_room && safe_of(fix) <= as_good * safe_of(*best);
    });
    const auto is_near_plane = [](const Fix& fix) { return contains(fix.kinds, "near"); };
    auto second = std::ranges::find_if(fixes, is_near_plane);
    if (second == fixes.end() || second == first) second = first == fixes.begin() ? first + 1 : fixes.begin();
    return second == fixes.end() ? std::vector{*first} : std::vector{*first, *second};
}

AdviceRow RowTask::run(Renderer& renderer) const {
    const Check check = known ? *known : hardest_check(renderer, setup, requirements, Detail::usual);
    const Tuner tuner(renderer, setup, requirements, check);
    return {check, tuner.least_near(), tuner.farthest_distance(), tuner.largest_triangle()};
}

std::vector<RowTask> plan_table(const Question& question, std::vector<Setup> named, const Check& verdict) {
    named.front() = question.current;
    for (const Technique& technique : builtin_techniques()) {
        for (const std::string& format : question.formats) {
            const auto same = [&](const Setup& other) {
                return other.technique == technique.name && other.format == format;
            };
            if (std::ranges::none_of(named, same))
                named.push_back(using_technique(question.current, technique.name, format));
        }
    }
    std::vector<RowTask> tasks;
    tasks.reserve(named.size());
    for (const Setup& setup : named) tasks.push_back({setup, question.requirements});
    tasks.front().known = verdict;
    return tasks;
}

}  // namespace mts

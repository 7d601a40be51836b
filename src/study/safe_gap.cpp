#include "study/safe_gap.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/floats.hpp"
#include "core/numbers.hpp"
#include "search/hunt.hpp"
#include "study/cause.hpp"
#include "study/reach.hpp"

namespace mts {
namespace {

constexpr double margin = 1.5;
constexpr double margin_steps = 2;

constexpr int glimpse_effort = 16;

// A nearer octave replaces the farthest one's fight only with a clearly worse one. Otherwise the luck of a
// few more frames would make `check` refuse the very gap that `measure --safe` gave.
constexpr double clearly_worse = 1.2;

struct Octave {
    Hunt hunt;
    double weight;  // how coarse theory expects it to be
};

// Frames for the farthest octave, by how much one frame shows.
int full_effort(const Setup& setup, const DepthMapping& mapping, float nearest) {
    // No rehearsal foresees an offset, or how vertices that do not line up snap to the pixel grid.
    if (setup.has_polygon_offset() ||
        setup.far_subdivisions.value_or(setup.subdivisions) != setup.subdivisions)
        return 500;
    if (mapping.technique.stage != Stage::fragment) return 260;
    // The fragment shader rounds anew at every pixel, so one frame is already thousands of tries, unless the
    // vertices' own rounding is the greater or few pixels are at the worst depth.
    return vertex_limit(setup, nearest) == float_step(nearest) && setup.tilt == 0 && setup.kernel >= 100
               ? 100
               : 300;
}

// An offset's factor is multiplied by the slope, so it helps least where the planes face the camera.
std::vector<int> flattest_poses(Setup setup) {
    constexpr std::ptrdiff_t wanted = 61;
    setup.poses = 4000;
    const std::vector<int> poses = Planes(setup, setup.ortho).poses_by_slant();
    return {poses.end() - wanted, poses.end()};
}

// Whether going from the worst fight to `gap` also adds a margin in stored depth, which is what rounding acts
// on.
bool margin_shows_in_depth(const DepthMapping& mapping, const Trial& worst, double gap) {
    const auto white = mapping.stored_depth(worst.white);
    if (!white || &mapping.pass_at(worst.white) != &mapping.pass_at(worst.white + gap)) return true;
    return std::abs(*mapping.stored_depth(worst.white + gap) - *white) >=
           1.2 * std::abs(*mapping.stored_depth(worst.black) - *white);
}

// Where the stored depth crosses a power of two, and its float32 steps double.
std::optional<double> depth_exponent_change(const DepthMapping& mapping, double low, double high) {
    const auto exponent = [&](double w) { return std::ilogb(std::max(*mapping.stored_depth(w), 1e-300)); };
    if (mapping.technique.depth == nullptr || exponent(low) == exponent(high)) return std::nullopt;
    for (int i = 0; i < 40; ++i) {
        const double middle = (low + high) / 2;
        (exponent(middle) == exponent(high) ? high : low) = middle;
    }
    return high;
}

Octave plan_octave(const Setup& setup, const DepthMapping& mapping, float nearest, float farthest,
                   float last) {
    Octave octave{{nearest, farthest, last, {}, 0}, 0};
    std::vector<double> marks{std::ldexp(1.0, std::ilogb(farthest))};
    if (const auto change = depth_exponent_change(mapping, nearest, farthest)) marks.push_back(*change);
    for (std::size_t i = 1; i < mapping.passes.size(); ++i) {
        marks.insert(marks.end(), {mapping.passes[i - 1].range.z_far, mapping.passes[i].range.z_near});
    }
    std::erase_if(marks, [&](double mark) { return mark < nearest * 0.99 || mark > farthest * 1.01; });
    octave.hunt.landmarks = marks;
    marks.insert(marks.end(), {nearest, farthest});
    for (const double mark : marks) {
        octave.weight =
            std::max({octave.weight, mapping.step_at(mark * 0.999).value_or(0), vertex_limit(setup, mark)});
    }
    octave.hunt.coarsest_step = mapping.step_at(farthest).value_or(0);
    return octave;
}

// The farthest octave gets the full effort. Nearer ones share as much again by how coarse they are.
std::vector<Hunt> plan_hunts(const Setup& setup, const DepthMapping& mapping, float from, float to,
                             float last, int effort) {
    std::vector<Octave> octaves;
    for (float top = to; octaves.empty() || top > from * 1.0001; top /= 2)
        octaves.push_back(plan_octave(setup, mapping, std::max(from, top / 2), top, last));
    double coarsest = 0;
    for (const Octave& octave : octaves) coarsest = std::max(coarsest, octave.weight);
    const auto share = [&](const Octave& octave) { return std::pow(octave.weight / coarsest, 3); };
    double shares = 0;
    for (std::size_t i = 1; i < octaves.size(); ++i) shares += share(octaves[i]);

    std::vector<Hunt> hunts;
    for (const Octave& octave : octaves) {
        Hunt& hunt = hunts.emplace_back(octave.hunt);
        // A crack at a boundary lets black through at any gap, however fine the depth is there.
        const bool seam = &mapping.pass_at(hunt.nearest * 0.99) != &mapping.pass_at(hunt.farthest * 1.01);
        const int least = seam ? std::max(effort / 4, 16) : effort / 40;
        hunt.effort = hunts.size() == 1
                          ? effort
                          : std::max(least, static_cast<int>(effort * share(octave) / std::max(shares, 1.0)));
    }
    return hunts;
}

class SafeSearch {
public:
    SafeSearch(PlaneRig& rig, const Setup& setup, const SafeQuery& query)
        : rig_(rig),
          setup_(setup),
          query_(query),
          reach_(setup),
          to_(std::min(static_cast<float>(query.to), reach_.farthest())),
          from_(std::max(static_cast<float>(query.from), reach_.nearest())),
          last_(reach_.last_behind(to_)) {}

    SafeGap run() {
        if (const auto reason = reach_.why_clipped(to_))
            return {.status = Status::clipped, .reason = *reason};
        Catch found = hunt(query_.by_readback ? rig_.readback() : rig_.queries());
        const bool disagreed =
            found.worst && !query_.glimpse && rig_.readback().judge_one(*found.worst) != Verdict::fight;
        if (disagreed) found = hunt(rig_.readback());
        if (query_.known && (!found.worst || query_.known->gap() > found.worst->gap()))
            found.worst = query_.known;
        SafeGap result = conclude(found);
        result.disagreed = disagreed;
        return result;
    }

private:
    double steps() const { return margin_steps * float_step(to_); }

    Catch hunt(Judge& judge) const {
        const int effort = query_.glimpse ? glimpse_effort : full_effort(setup_, rig_.mapping(), to_ / 2);
        const double harmless = query_.required
                                    ? std::min(*query_.required / margin, *query_.required - steps())
                                    : std::numeric_limits<double>::infinity();
        const std::vector<int> suspects =
            setup_.has_polygon_offset() ? flattest_poses(setup_) : std::vector<int>{};
        Catch all;
        bool first = true;
        for (Hunt hunt : plan_hunts(setup_, rig_.mapping(), from_, to_, last_, effort)) {
            hunt.enough = harmless;
            hunt.suspect_poses = suspects;
            hunt.least_gap = query_.glimpse ? std::max(harmless, 0.0)
                             : all.worst    ? all.worst->gap() * clearly_worse
                                            : 0;
            Catch found = hunt_worst_fight(hunt, judge);
            if (!std::exchange(first, false) && found.worst && found.worst->gap() <= harmless &&
                hunt.effort < effort) {
                // Theory took this octave for harmless, and it is not: it gets the full effort after all.
                hunt.effort = effort;
                found = hunt_worst_fight(hunt, judge);
            }
            if (found.worst && (!all.worst || found.worst->gap() > all.worst->gap())) all.worst = found.worst;
            all.vanished = found.vanished;
            if (all.vanished ||
                (all.worst && all.worst->gap() > std::min<double>(harmless, last_ - from_ * margin)))
                break;
        }
        return all;
    }

    // Well below a true limit nearly every pose fights. If few do, the worst fight was luck, and says little
    // of how wide the next may be.
    bool is_sporadic(const Trial& worst) const {
        std::vector<Trial> trials(16);
        for (std::size_t i = 0; i < trials.size(); ++i)
            trials[i] = trial_for(worst.white, worst.gap() / 4, static_cast<int>(i) * 37);
        const std::vector<Verdict> verdicts = rig_.queries().judge(trials);
        return std::count(verdicts.begin(), verdicts.end(), Verdict::fight) < 4;
    }

    SafeGap conclude(const Catch& found) const {
        if (found.vanished)
            return {.status = Status::clipped, .reason = why_white_is_missing(rig_, *found.vanished)};
        const double worst = found.worst ? found.worst->gap() : 0;
        const double gap = found.worst ? std::max(worst * margin, worst + steps()) : 0;
        if (query_.glimpse || gap > query_.required.value_or(gap)) return {.gap = gap, .worst = found.worst};
        if (found.worst && rig_.white_holes(*found.worst) > 0) {
            return {.status = Status::clipped,
                    .worst = found.worst,
                    .reason = why_white_is_missing(rig_, *found.worst)};
        }
        if (found.worst && !margin_shows_in_depth(rig_.mapping(), *found.worst, gap)) {
            return {.status = Status::unresolved,
                    .worst = found.worst,
                    .reason =
                        fmt::format("a gap of {} fights at {}, and the stored depth hardly changes beyond it",
                                    brief(worst), brief(found.worst->white))};
        }
        if (found.worst && setup_.has_polygon_offset() && is_sporadic(*found.worst)) {
            return {.status = Status::unresolved,
                    .worst = found.worst,
                    .reason =
                        "the polygon offset is only just enough, so fights are too rare to bound by "
                        "measurement; use more units"};
        }
        // The fights may have ended only because the black plane left the range. One clean frame shows
        // otherwise.
        const float white =
            std::min(found.worst ? found.worst->white : to_, float_at_most(std::max(last_ - gap, 0.0)));
        if (white < from_ || rig_.readback().judge_one(trial_for(
                                 white, gap, found.worst ? found.worst->pose : 0)) != Verdict::clean) {
            return {.status = Status::unresolved,
                    .worst = found.worst,
                    .reason = found.worst ? fmt::format("a gap of {} fights at {}, and one with a margin "
                                                        "above it does not fit in the range that is drawn",
                                                        brief(worst), brief(found.worst->white))
                                          : "the black plane is not drawn"};
        }
        return {.gap = gap, .worst = found.worst};
    }

    PlaneRig& rig_;
    const Setup& setup_;
    const SafeQuery& query_;
    Reach reach_;
    float to_;
    float from_;
    float last_;
};

}  // namespace

SafeGap find_safe_gap(PlaneRig& rig, const Setup& setup, const SafeQuery& query) {
    return SafeSearch(rig, setup, query).run();
}

}  // namespace mts

#include "study/safe_gap.hpp"

#include <fmt/core.h>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include <algorithm>

#include "core/floats.hpp"
#include "core/numbers.hpp"
#include "study/cause.hpp"
#include "study/hunt_plan.hpp"
#include "study/reach.hpp"

namespace mts {
namespace {

constexpr double margin = 1.5;
constexpr double margin_steps = 2;

constexpr int glimpse_effort = 16;

// A nearer octave replaces the farthest one's fight only with a clearly worse one. Otherwise the luck of a
// few more frames would make `check` refuse the very gap that `measure --safe` gave.
constexpr double clearly_worse = 1.2;

// Whether going from the worst fight to `gap` also adds a margin in stored depth, which is what rounding acts
// on.
bool margin_shows_in_depth(const DepthMapping& mapping, const Trial& worst, double gap) {
    const auto white = mapping.stored_depth(worst.white);
    if (!white || &mapping.pass_at(worst.white) != &mapping.pass_at(worst.white + gap)) return true;
    return std::abs(*mapping.stored_depth(worst.white + gap) - *white) >=
           1.2 * std::abs(*mapping.stored_depth(worst.black) - *white);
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

        Catch all;
        bool first = true;
        for (Hunt hunt : plan_hunts(setup_, rig_.mapping(), from_, to_, last_, effort)) {
            hunt.enough = harmless;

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

    // A steep triangle's depth goes with one over its height on the screen. Once rounding is a fair share of
    // that height, the widest fights are far out in a long tail.
    bool rounding_turns_cells_edge_on() const {
        const float distance = std::max(from_, to_ / 2);
        const double cell = glm::length(rig_.planes().white(distance, 0).placement[1]) /
                            std::max(setup_.subdivisions, setup_.far_subdivisions.value_or(1));
        const double height = cell * std::cos(glm::radians(setup_.tilt));
        return std::abs(setup_.tilt) > 45 &&
               vertex_limit(setup_, distance) > std::max(0.02 * height, float_step(distance));
    }

    // Depth from the vertex shader changes its slope at every edge. Now and then the two planes' edges snap
    // to either side of a sample, which then sees that change over one step of the usual 256 to a pixel.
    double crease_depth() const {
        if (rig_.mapping().technique.stage != Stage::vertex || setup_.ortho > 0) return 0;
        const Camera& camera = rig_.planes().camera();
        const DepthSpan span = depth_span(rig_.planes().white(to_, 0).placement);
        const double slope =
            std::tan(glm::radians(std::abs(setup_.tilt))) * 2 * camera.half_height / camera.viewport.height;
        return slope / 256 * (span.farthest - span.nearest) / setup_.subdivisions;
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
        if (rounding_turns_cells_edge_on()) {
            return {.status = Status::unresolved,
                    .worst = found.worst,
                    .reason =
                        "so far from the origin, rounding turns the tilted triangles towards edge-on, and "
                        "fights have no bound"};
        }
        if (crease_depth() > gap) {
            return {.status = Status::unresolved,
                    .worst = found.worst,
                    .reason =
                        "depth from the vertex shader is creased at the edges of steep triangles, and single "
                        "pixels there fight too rarely to bound; subdivide more"};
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

#include "study/safe_gap.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/floats.hpp"
#include "core/numbers.hpp"
#include "study/cause.hpp"
#include "study/hunt_plan.hpp"
#include "study/rare_fights.hpp"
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
        Catch found = hunt(rig_.judge(query_.method));
        const bool disagreed = !query_.glimpse && !bears_out(found, rig_.readback());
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
            if (!all.narrowest_clean) all.narrowest_clean = found.narrowest_clean;
            all.vanished = found.vanished;
            if (all.vanished ||
                (all.worst && all.worst->gap() > std::min<double>(harmless, last_ - from_ * margin)))
                break;
        }
        return all;
    }

    // The fights may have ended only because the black plane left the range. One clean frame shows otherwise.
    bool is_drawn_clean(const std::optional<Trial>& worst, double gap) const {
        const float white = std::min(worst ? worst->white : to_, float_at_most(std::max(last_ - gap, 0.0)));
        return white >= from_ &&
               rig_.readback().judge_one(trial_for(white, gap, worst ? worst->pose : 0)) == Verdict::clean;
    }

    std::optional<std::string> why_unresolved(const std::optional<Trial>& worst, double gap) const {
        if (worst && !margin_shows_in_depth(rig_.mapping(), *worst, gap))
            return describe_fight(*worst) + ", and the stored depth hardly changes beyond it";
        if (auto reason = why_fights_are_unbounded(setup_, rig_, rig_.judge(query_.method),
                                                   {std::max(from_, to_ / 2), to_, worst, gap}))
            return reason;
        if (is_drawn_clean(worst, gap)) return std::nullopt;
        if (!worst) return "the black plane is not drawn";
        return describe_fight(*worst) +
               ", and one with a margin above it does not fit in the range that is drawn";
    }

    SafeGap conclude(const Catch& found) const {
        const auto& worst = found.worst;
        if (found.vanished)
            return {.status = Status::clipped, .reason = why_white_is_missing(rig_, *found.vanished)};
        const double gap = worst ? std::max(worst->gap() * margin, worst->gap() + steps()) : 0;
        if (query_.glimpse || gap > query_.required.value_or(gap)) return {.gap = gap, .worst = worst};
        if (worst && rig_.white_holes(*worst) > 0)
            return {.status = Status::clipped, .worst = worst, .reason = why_white_is_missing(rig_, *worst)};
        if (const auto reason = why_unresolved(worst, gap))
            return {.status = Status::unresolved, .worst = worst, .reason = *reason};
        return {.gap = gap, .worst = worst};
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

std::string describe_fight(const Trial& fight) {
    return fmt::format("a gap of {} fights at {}", brief(fight.gap()), brief(fight.white));
}

SafeGap find_safe_gap(PlaneRig& rig, const Setup& setup, const SafeQuery& query) {
    return SafeSearch(rig, setup, query).run();
}

}  // namespace mts

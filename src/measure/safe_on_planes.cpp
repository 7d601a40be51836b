#include "measure/safe_gap.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/floats.hpp"
#include "core/numbers.hpp"
#include "measure/cause.hpp"
#include "measure/fitting_range.hpp"
#include "measure/octave_plan.hpp"
#include "measure/rare_fights.hpp"

namespace mts {
namespace {

// Above the worst fight: a factor, or float32 steps if that is more. scripts/validate-safe holds them.
constexpr double margin = 1.5;
constexpr double margin_steps = 2;

// The two planes' vertices nearly always snap alike. With 4 bits, a few poses in a thousand do not, and then
// fight at far wider gaps; each further bit doubles how often, and halves how wide.
constexpr int snapping_frames_at_no_bits = 96'000;
constexpr int min_snapping_frames = 1000;

// Enough to steer advise's searches, which the full effort then confirms.
constexpr int quick_effort = 16;

// A nearer octave replaces the farthest one's fight only with a clearly worse one. Otherwise the luck of a
// few more frames would make `check` refuse the very gap that `measure --safe` gave.
constexpr double clearly_worse = 1.2;

// Whether going from the worst fight to `gap` also adds a margin in stored depth, which is what rounding acts
// on.
bool margin_shows_in_depth(const DepthMapping& mapping, const FloatView& worst, double gap) {
    const auto white = mapping.stored_depth(worst.white);
    if (!white || &mapping.pass_at(worst.white) != &mapping.pass_at(worst.white + gap)) return true;
    return std::abs(*mapping.stored_depth(worst.white + gap) - *white) >=
           clearly_worse * std::abs(*mapping.stored_depth(worst.black) - *white);
}

class SafeSearch {
public:
    SafeSearch(TestScene& scene, const SafeQuery& query)
        : scene_(scene),
          setup_(scene.setup()),
          query_(query),
          range_(setup_),
          to_(std::min(static_cast<float>(query.to), range_.farthest())),
          from_(std::max(std::min(static_cast<float>(query.from), to_), range_.nearest())),
          last_(range_.last_behind(to_)) {}

    SafeGap run() {
        if (const auto reason = range_.why_clipped(to_))
            return {.status = Status::clipped, .reason = *reason};
        FightsFound found = search(scene_.judge(method_));
        const bool disagreed = !query_.quick && !is_confirmed_by(found, scene_.readback());
        if (disagreed) {
            method_ = Method::readback;
            found = search(scene_.readback());
        }
        if (query_.known && (!found.worst || query_.known->gap() > found.worst->gap()))
            found.worst = query_.known;
        SafeGap result = conclude(found);
        result.disagreed = disagreed;
        return result;
    }

private:
    double steps() const { return margin_steps * float_step(std::max(std::abs(from_), std::abs(to_))); }

    FightsFound search(Judge& judge) const {
        // An engine's grid cannot be measured, so it gets the effort for the coarsest that OpenGL allows.
        const auto bits =
            scene_.renderer().allows_experiments() ? scene_.renderer().bits_in_depth(setup_) : 4;
        const int snapping_effort =
            bits ? std::max(snapping_frames_at_no_bits >> *bits, min_snapping_frames) : 0;
        const int effort = query_.quick
                               ? quick_effort
                               : std::max(full_effort(setup_, scene_.mapping(), to_ / 2), snapping_effort);
        const double harmless = query_.required
                                    ? std::min(*query_.required / margin, *query_.required - steps())
                                    : std::numeric_limits<double>::infinity();

        FightsFound all;
        bool first = true;
        for (FightQuery octave : plan_octaves(setup_, scene_.mapping(), from_, to_, last_, effort)) {
            octave.enough = harmless;
            if (bits)
                octave.coarsest_step =
                    std::max(octave.coarsest_step, snapping_error(setup_, octave.farthest, *bits) / 3);

            octave.min_gap = query_.quick ? std::max(harmless, 0.0)
                             : all.worst  ? all.worst->gap() * clearly_worse
                                          : 0;
            FightsFound found = find_worst_fight(octave, judge);
            if (!std::exchange(first, false) && found.worst && found.worst->gap() <= harmless &&
                octave.effort < effort) {
                // Theory took this octave for harmless, and it is not: it gets the full effort after all.
                octave.effort = effort;
                found = find_worst_fight(octave, judge);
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
    bool is_drawn_clean(const std::optional<FloatView>& worst, double gap) const {
        const float white = std::min(worst ? worst->white : to_, float_at_most(last_ - gap));
        return white >= from_ &&
               scene_.readback().judge_one(float_view(white, gap, worst ? worst->pose : 0)) == Verdict::clean;
    }

    std::optional<std::string> why_unresolved(const std::optional<FloatView>& worst, double gap) const {
        if (worst && !margin_shows_in_depth(scene_.mapping(), *worst, gap))
            return describe_fight(View(*worst)) + ", and the stored depth hardly changes beyond it";
        if (auto reason = why_fights_are_unbounded(setup_, scene_.judge(method_), {from_, to_, worst, gap}))
            return reason;
        if (is_drawn_clean(worst, gap)) return std::nullopt;
        if (!worst) return "the black plane is not drawn";
        return describe_fight(View(*worst)) +
               ", and one with a margin above it does not fit in the range that is drawn";
    }

    SafeGap conclude(const FightsFound& found) const {
        const auto worst = found.worst ? std::optional(View(*found.worst)) : std::nullopt;
        if (found.vanished)
            return {.status = Status::clipped, .reason = why_white_is_missing(scene_, View(*found.vanished))};
        const double gap = worst ? std::max(worst->gap * margin, worst->gap + steps()) : 0;
        if (query_.quick || gap > query_.required.value_or(gap)) return {.gap = gap, .worst = worst};
        if (worst && scene_.readback().has_holes(*worst))
            return {
                .status = Status::clipped, .worst = worst, .reason = why_white_is_missing(scene_, *worst)};
        if (const auto reason = why_unresolved(found.worst, gap))
            return {.status = Status::unresolved, .worst = worst, .reason = *reason};
        return {.gap = gap, .worst = worst};
    }

    TestScene& scene_;
    const Setup& setup_;
    const SafeQuery& query_;
    Method method_ = query_.method;
    FittingRange range_;
    float to_;
    float from_;
    float last_;
};

}  // namespace

std::string describe_fight(const View& fight) {
    return fmt::format("a gap of {} fights at {}", brief_down(fight.gap), brief(fight.distance));
}

SafeGap safe_on_planes(TestScene& scene, const SafeQuery& query) { return SafeSearch(scene, query).run(); }

}  // namespace mts

#include "scan/cures.hpp"

#include <algorithm>

#include "advice/experiments.hpp"
#include "core/numbers.hpp"

namespace mts {
namespace {

// Each change first gets the views that were worst for this many pairs. If it looks good, it gets all those
// in which they fought.
constexpr std::size_t screening_views = 4;

// A part is a decal if this much of it lies on the other.
constexpr double decal_share = 0.6;

template <class Try>
ModelFix first_that_cures_most(std::vector<ModelFix> candidates, std::size_t curable, const Try& cured_by) {
    ModelFix best;
    for (ModelFix& candidate : candidates) {
        if (best.pairs.size() >= curable) break;
        candidate.pairs = cured_by(candidate);
        if (candidate.pairs.size() > best.pairs.size()) best = std::move(candidate);
    }
    return best;
}

}  // namespace

CureSearch::CureSearch(const World& world, const Question& question, const MeasuredPairs& measured,
                       std::vector<std::size_t> failing)
    : world_(world), question_(question), measured_(measured), failing_(std::move(failing)) {}

bool CureSearch::may_be_cured(std::size_t pair, bool strict) const {
    const std::vector<Contact>& contacts = measured_.pairs()[pair].contacts;
    return strict ? contacts.front().gap > 0 : !contacts.back().coincident;
}

std::vector<ModelFix> CureSearch::candidates(bool strict) const {
    double safe_to = HUGE_VAL;
    for (const std::size_t pair : failing_) {
        if (may_be_cured(pair, strict))
            safe_to = std::min(safe_to, measured_.group_of(pair)->result.safe_to.value_or(0));
    }
    std::vector<ModelFix> cures;
    if (std::isinf(safe_to)) return cures;
    const bool is_far_away =
        world_.farthest_from_origin() + std::abs(question_.current.origin_offset) > std::abs(range_.distance);
    const bool moves =
        is_far_away && measured_.suffers_from_origin(*std::ranges::find_if(
                           failing_, [&](std::size_t pair) { return may_be_cured(pair, strict); }));
    if (moves) cures.push_back({describe_fix(question_, {question_.current, question_.requirements}), true});
    for (const Fix& fix : fixes_to_try(question_, safe_to)) cures.push_back({fix, moves});
    return cures;
}

ModelFix CureSearch::by_strict_rule() const {
    std::set<std::size_t> apart;
    for (std::size_t pair = 0; pair < measured_.pairs().size(); ++pair) {
        if (may_be_cured(pair, true)) apart.insert(pair);
    }
    const auto curable =
        std::ranges::count_if(failing_, [&](std::size_t pair) { return apart.contains(pair); });
    return first_that_cures_most(
        candidates(true), static_cast<std::size_t>(curable), [&](const ModelFix& cure) {
            return measured_.cured_by({cure.fix.measured.setup, range_, cure.moves_to_origin}, apart);
        });
}

ModelFix CureSearch::by_what_is_seen(const Runner& runner, const FlickerLog& watch, long min_pixels) const {
    const std::vector<PartPair>& pairs = measured_.pairs();
    std::set<PartNumbers> judged;
    for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
        if (measured_.group_of(pair) != nullptr) judged.insert(pairs[pair].parts());
    }
    std::vector<std::size_t> curable;
    std::ranges::copy_if(failing_, std::back_inserter(curable),
                         [&](std::size_t pair) { return may_be_cured(pair, false); });

    // None, if it makes another pair flicker.
    const auto cured_in = [&](const ModelFix& cure, const std::vector<OrbitCamera>& views) {
        ModelDrawing changed = watch.viewing();
        changed.setup = cure.fix.measured.setup;
        changed.drawing.recentred = cure.moves_to_origin;
        if (cure.moves_to_origin) changed.setup.transform = Transform::camera_relative;
        FlickerLog trial(runner, std::move(changed), false);
        std::set<std::size_t> cured;
        if (!trial.look(views)) return cured;
        const Failures failures = trial.failures(judged, min_pixels);
        const bool does_harm = std::ranges::any_of(failures, [&](const auto& failure) {
            return trial.seen(failure.first).pixels >= watch.seen(failure.first).pixels + min_pixels &&
                   watch.seen(failure.first).pixels < min_pixels;
        });
        std::ranges::copy_if(curable, std::inserter(cured, cured.end()), [&](std::size_t pair) {
            return !does_harm && !failures.contains(pairs[pair].parts());
        });
        return cured;
    };

    std::vector<OrbitCamera> worst;
    for (const std::size_t pair : curable) {
        const OrbitCamera& view = watch.seen(pairs[pair].parts()).view;
        if (worst.size() < screening_views && std::ranges::count(worst, view) == 0) worst.push_back(view);
    }
    std::set<PartNumbers> curable_parts;
    for (const std::size_t pair : curable) curable_parts.insert(pairs[pair].parts());
    const std::vector<OrbitCamera> fighting = watch.views_of(curable_parts);

    ModelFix best;
    std::vector<ModelFix> partial;
    for (ModelFix& cure : candidates(false)) {
        cure.pairs = cured_in(cure, worst);
        if (cure.pairs.size() < curable.size()) {
            if (cure.pairs.size() > best.pairs.size()) partial.push_back(cure);
            continue;
        }
        cure.pairs = cured_in(cure, fighting);
        if (cure.pairs.size() == curable.size()) return cure;
        if (cure.pairs.size() > best.pairs.size()) best = cure;
    }
    const auto most =
        std::ranges::max_element(partial, {}, [](const ModelFix& cure) { return cure.pairs.size(); });
    if (most == partial.end() || most->pairs.size() <= best.pairs.size()) return best;
    most->pairs = cured_in(*most, fighting);
    return most->pairs.size() > best.pairs.size() ? *most : best;
}

ModelFix CureSearch::for_decals() const {
    std::set<std::size_t> decals;
    std::ranges::copy_if(failing_, std::inserter(decals, decals.end()), [&](std::size_t index) {
        const PartPair& pair = measured_.pairs()[index];
        const double own_area = world_.area_of(pair.front);
        return own_area < world_.area_of(pair.back) && pair.area >= decal_share * own_area &&
               std::ranges::all_of(pair.contacts, [&](const Contact& contact) {
                   return world_.piece_of(contact.front).part == pair.front || contact.behind;
               });
    });
    // Close to the camera, large triangles have errors that no offset covers.
    Requirement range = range_;
    if (question_.current.ortho == 0)
        range.nearest = range_.nearest.value_or(round_down(question_.max_near, 1));
    std::vector<ModelFix> cures;
    for (const Fix& fix : offsets_to_try(question_)) cures.push_back({fix});
    return first_that_cures_most(cures, decals.size(), [&](const ModelFix& cure) {
        return measured_.cured_by({cure.fix.measured.setup, range}, decals);
    });
}

}  // namespace mts

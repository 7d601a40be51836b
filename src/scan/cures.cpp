#include "scan/scan.hpp"

#include <algorithm>

#include "advice/experiments.hpp"
#include "core/numbers.hpp"

namespace mts {
namespace {

// Under the strict rule, a fix gets all the views on this many of the narrowest gaps, and a few on the rest.
constexpr std::ptrdiff_t fully_confirmed = 4;

// On the whole model, a fix first gets the views that were worst for this many pairs. If it looks good, it
// gets all those in which they reached the limit.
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

class CureSearch {
public:
    CureSearch(const ScanJob& job, const MeasuredPairs& measured, const ModelViews& views,
               const std::vector<PairVerdict>& verdicts)
        : job_(job), measured_(measured), views_(views) {
        for (const PairVerdict& verdict : verdicts) {
            if (verdict.fails) failing_.push_back(verdict.pair);
            if (verdict.fails && may_be_cured(verdict.pair)) curable_.push_back(verdict.pair);
        }
    }

    // A fix of the set-up is confirmed by the rule that failed the pairs.
    ModelFixes run() const {
        ModelFixes fixes{failing_.size(), curable_.size()};
        if (!curable_.empty())
            fixes.of_setup = job_.rule.fails_unseen_pairs() ? on_faces() : on_whole_model();
        if (!fixes.of_setup.moves_to_origin) fixes.offset = for_decals();
        return fixes;
    }

private:
    using Groups = std::vector<const PairGroup*>;

    bool may_be_cured(std::size_t pair) const { return measured_.pairs[pair].contacts.front().gap > 0; }

    Groups passing(const Groups& groups, Conditions conditions, int views) const {
        conditions.setup.views = views;
        std::vector<FacesTask> tasks;
        for (const PairGroup* group : groups)
            tasks.emplace_back(task_for(job_.world, *group, conditions)).ends_at_first_fight = true;
        const std::vector<FacesResult> results = job_.renderer.measure(tasks, {});
        Groups passed;
        for (std::size_t i = 0; i < groups.size(); ++i) {
            if (results[i].passes()) passed.push_back(groups[i]);
        }
        return passed;
    }

    // Those of `tried` whose faces are safe under these conditions. None, if one that is safe now is not.
    std::set<std::size_t> safe_under(const Conditions& conditions, const std::set<std::size_t>& tried) const {
        const auto is_tried = [&](std::size_t pair) { return tried.contains(pair); };
        Groups groups;
        for (const PairGroup& group : measured_.groups) {
            if (std::ranges::any_of(group.pairs, is_tried)) groups.push_back(&group);
        }
        Groups cured = passing(groups, conditions, few_views(job_.setup()));
        const auto passes_now = [](const PairGroup* group) { return group->result.passes(); };
        if (std::erase_if(cured, passes_now) <
            static_cast<std::size_t>(std::ranges::count_if(groups, passes_now)))
            return {};
        while (job_.rule.fails_unseen_pairs() && !cured.empty()) {
            const auto end = cured.begin() + std::min(fully_confirmed, std::ssize(cured));
            const Groups held = passing({cured.begin(), end}, conditions, conditions.setup.views);
            const bool all_held = std::ssize(held) == end - cured.begin();
            cured.insert(cured.erase(cured.begin(), end), held.begin(), held.end());
            if (all_held) break;
        }
        std::set<std::size_t> pairs;
        for (const PairGroup* group : cured)
            std::ranges::copy_if(group->pairs, std::inserter(pairs, pairs.end()), is_tried);
        return pairs;
    }

    // Whether it is safe up to twice as far as its nearest fight, once the model is at the origin.
    bool suffers_from_origin(const PairGroup* group) const {
        const double away = job_.world.farthest_from_origin() + std::abs(job_.setup().origin_offset);
        if (away <= std::abs(job_.range().distance) || !group->result.fight) return false;
        Conditions moved{job_.setup(), job_.range(), true};
        if (moved.setup.ortho == 0)
            moved.range.distance = std::min(moved.range.distance, 2 * group->result.fight->distance);
        return !passing({group}, moved, few_views(moved.setup)).empty();
    }

    std::vector<ModelFix> candidates() const {
        double safe_to = HUGE_VAL;
        for (const std::size_t pair : curable_)
            safe_to = std::min(safe_to, measured_.group_of(pair)->result.safe_to.value_or(0));
        const bool moves = suffers_from_origin(measured_.group_of(curable_.front()));
        std::vector<ModelFix> fixes;
        if (moves)
            fixes.push_back({describe_fix(job_.question, {job_.setup(), job_.question.requirements}), true});
        for (const Fix& fix : fixes_to_try(job_.question, safe_to)) fixes.push_back({fix, moves});
        return fixes;
    }

    ModelFix on_faces() const {
        std::set<std::size_t> apart;
        for (std::size_t pair = 0; pair < measured_.pairs.size(); ++pair) {
            if (may_be_cured(pair)) apart.insert(pair);
        }
        return first_that_cures_most(candidates(), curable_.size(), [&](const ModelFix& fix) {
            return safe_under({fix.fix.measured.setup, job_.range(), fix.moves_to_origin}, apart);
        });
    }

    // The pairs that no longer fail from these cameras. None, if the fix makes another pair flicker.
    std::set<std::size_t> cured_from(const std::vector<OrbitCamera>& cameras, const ModelFix& fix) const {
        ModelDrawing drawing = views_.drawing;
        drawing.setup = fix.fix.measured.setup;
        drawing.recentred = fix.moves_to_origin;
        drawing.with_cells = false;
        if (fix.moves_to_origin) drawing.setup.transform = Transform::camera_relative;
        auto flicker = job_.renderer.look(drawing, cameras, {});
        if (!flicker) return {};
        FlickerLog after;
        after.add(cameras, std::move(*flicker));

        const Failures failures = job_.rule.failures(measured_.measured_parts(), after);
        for (const auto& [parts, together] : failures) {
            const long before = views_.log.pixels(parts);
            if (before < job_.rule.min_pixels && after.pixels(parts) >= before + job_.rule.min_pixels)
                return {};
        }
        std::set<std::size_t> cured;
        std::ranges::copy_if(curable_, std::inserter(cured, cured.end()), [&](std::size_t pair) {
            return !failures.contains(measured_.pairs[pair].parts());
        });
        return cured;
    }

    ModelFix on_whole_model() const {
        std::vector<OrbitCamera> worst;
        std::set<PartNumbers> parts;
        for (const std::size_t pair : curable_) {
            parts.insert(measured_.pairs[pair].parts());
            const OrbitCamera& camera = views_.log.worst_view(measured_.pairs[pair].parts()).camera;
            if (worst.size() < screening_views && std::ranges::count(worst, camera) == 0)
                worst.push_back(camera);
        }
        // Small pairs that fail only beside others may reach the limit in no view.
        std::vector<OrbitCamera> fighting = views_.log.cameras_that_saw(parts, job_.rule.min_pixels);
        if (fighting.empty()) fighting = worst;

        ModelFix best;
        ModelFix most_promising;  // of those that leave some pairs failing even in the worst views
        for (ModelFix& fix : candidates()) {
            fix.pairs = cured_from(worst, fix);
            const bool may_cure_all = fix.pairs.size() == curable_.size();
            if (may_cure_all) fix.pairs = cured_from(fighting, fix);
            if (fix.pairs.size() == curable_.size()) return fix;
            ModelFix& rival = may_cure_all ? best : most_promising;
            if (fix.pairs.size() > rival.pairs.size()) rival = fix;
        }
        if (most_promising.pairs.size() <= best.pairs.size()) return best;
        most_promising.pairs = cured_from(fighting, most_promising);
        return most_promising.pairs.size() > best.pairs.size() ? most_promising : best;
    }

    ModelFix for_decals() const {
        std::set<std::size_t> decals;
        std::ranges::copy_if(failing_, std::inserter(decals, decals.end()), [&](std::size_t index) {
            const PartPair& pair = measured_.pairs[index];
            const double own_area = job_.world.area_of(pair.front);
            return own_area < job_.world.area_of(pair.back) && pair.area >= decal_share * own_area &&
                   std::ranges::all_of(pair.contacts, [&](const Contact& contact) {
                       return job_.world.piece_of(contact.front).part == pair.front || contact.behind;
                   });
        });
        // Close to the camera, large triangles have errors that no offset covers.
        Requirement range = job_.range();
        if (job_.question.current.ortho == 0)
            range.nearest = job_.range().nearest.value_or(round_down(job_.question.max_near, 1));
        std::vector<ModelFix> cures;
        for (const Fix& fix : offsets_to_try(job_.question)) cures.push_back({fix});
        return first_that_cures_most(cures, decals.size(), [&](const ModelFix& cure) {
            return safe_under({cure.fix.measured.setup, range, false, true}, decals);
        });
    }

    const ScanJob& job_;
    const MeasuredPairs& measured_;
    const ModelViews& views_;
    std::vector<std::size_t> failing_;  // the worst first
    std::vector<std::size_t> curable_;
};

}  // namespace

ModelFixes find_cures(const ScanJob& job, const MeasuredPairs& measured, const ModelViews& views,
                      const std::vector<PairVerdict>& verdicts) {
    return CureSearch(job, measured, views, verdicts).run();
}

}  // namespace mts

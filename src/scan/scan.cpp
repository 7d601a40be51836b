#include "scan/scan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "advice/experiments.hpp"
#include "scan/job.hpp"
#include "scan/measured_pairs.hpp"

namespace mts {
namespace {

// Rows are sorted by each of these in turn, false and small numbers first.
struct Rank {
    bool passes;
    bool is_safe;
    bool is_unmeasured;
    long minus_pixels;
    double gap_or_safe_to;  // the gap, for a safe pair
    double minus_area;
    MTS_FIELDS(passes, is_safe, is_unmeasured, minus_pixels, gap_or_safe_to, minus_area)
};

}  // namespace

Failures FailRule::failures(const std::set<PartNumbers>& can_fight, const FlickerLog& log) const {
    // Small pairs fail together if they add up to this many times the limit for one.
    constexpr long together_factor = 2;

    Failures failures;
    for (const PartNumbers& parts : can_fight) {
        if (fails_unseen_pairs() || log.pixels(parts) >= min_pixels) failures[parts] = 0;
    }
    const auto is_small = [&](const PairFlicker& flicker) {
        return can_fight.contains(flicker.parts) && log.pixels(flicker.parts) < min_pixels;
    };
    for (const ViewFlicker& view : log.views) {
        long together = 0;
        for (const PairFlicker& flicker : view) together += is_small(flicker) ? flicker.pixels : 0;
        if (together < together_factor * min_pixels) continue;
        const auto count = std::ranges::count_if(view, is_small);
        for (const PairFlicker& flicker : view) {
            // Mending one with under half of the mean would change little.
            if (is_small(flicker) && 2 * flicker.pixels * count >= together)
                failures[flicker.parts] = std::max(failures[flicker.parts], together);
        }
    }
    return failures;
}

std::vector<PairVerdict> decide(const FailRule& rule, const MeasuredPairs& measured,
                                const ModelViews& views) {
    const FlickerLog& log = views.log;
    std::set<PartNumbers> can_fight;
    std::map<const PairGroup*, PartNumbers> worst_of_group;
    for (std::size_t i = 0; i < measured.pairs.size(); ++i) {
        const PartNumbers parts = measured.pairs[i].parts();
        if (measured.can_fight(i)) can_fight.insert(parts);
        PartNumbers& worst = worst_of_group.try_emplace(measured.group_of(i), parts).first->second;
        if (log.pixels(parts) > log.pixels(worst)) worst = parts;
    }
    const Failures failures = rule.failures(can_fight, log);

    std::vector<PairVerdict> verdicts;
    std::vector<Rank> ranks;
    for (std::size_t i = 0; i < measured.pairs.size(); ++i) {
        const PartPair& pair = measured.pairs[i];
        const PairGroup* group = measured.group_of(i);
        // A copy that is not drawn flickers as much as the worst one in its place that is.
        const PartNumbers shown_by =
            group != nullptr && views.leaves_out(pair) ? worst_of_group[group] : pair.parts();
        const bool fails = measured.can_fight(i) && failures.contains(shown_by);
        verdicts.push_back({i, shown_by, fails, fails ? failures.at(shown_by) : 0});
        ranks.push_back(
            {!fails, !measured.can_fight(i), group == nullptr, rule.strict ? 0 : -log.pixels(shown_by),
             measured.can_fight(i) ? group->result.safe_to.value_or(-HUGE_VAL) : pair.contacts.front().gap,
             -pair.area});
    }
    std::ranges::stable_sort(verdicts, [&](const auto& a, const auto& b) {
        return ranks[a.pair].fields() < ranks[b.pair].fields();
    });
    return verdicts;
}

std::vector<SummaryLine> summary_lines(const World& world, const MeasuredPairs& measured,
                                       const std::vector<PairVerdict>& verdicts) {
    std::vector<SummaryLine> lines;
    std::map<std::string, std::size_t> line_of;
    for (std::size_t i = 0; i < verdicts.size() && verdicts[i].fails; ++i) {
        const PartPair& pair = measured.pairs[verdicts[i].pair];
        const auto [found, added] = line_of.try_emplace(
            fmt::format("{:.4g} {:.4g} {} {:.2g}", world.area_of(pair.front), world.area_of(pair.back),
                        pair.front == pair.back, pair.contacts.front().gap),
            lines.size());
        if (added) lines.push_back({i});
        lines[found->second].repeats += added ? 0 : 1;
    }
    return lines;
}

MeasuredPairs confirm_passes(const ScanJob& job, MeasuredPairs measured, const ModelViews& views) {
    const Failures if_all_could_fight = job.rule.failures(measured.measured_parts(), views.log);
    std::vector<std::size_t> wanted;
    for (std::size_t i = 0; i < measured.pairs.size(); ++i) {
        if (!measured.can_fight(i) && if_all_could_fight.contains(measured.pairs[i].parts()))
            wanted.push_back(i);
    }
    give_all_views(job, measured, wanted);
    return measured;
}

Scan scan_model(const ScanJob& job) {
    Scan scan;
    auto& [limits, left_out, measured, views, verdicts, fixes] = scan;
    if (job.world.longest_edge() == 0) return scan;

    limits = job.renderer.find_limits(
        {hardest_surfaces(job.world, job.setup(), job.range().distance), job.range()});
    const PairSearch search = search_within(limits, job);
    FoundPairs found = find_pairs(job.world, search, job.progress("triangles"));
    left_out = found.left_out;
    measured = screen_pairs(job, std::move(found.pairs), limits.safe_gap);
    if (measured.pairs.empty() && left_out.hidden.empty()) return scan;

    views = look_at_model(job, measured);
    measured = confirm_passes(job, std::move(measured), *views);
    // Back to the overlaps: faces that seemed to be inside a solid are not, if a view shows them.
    if (const auto unexplained = unexplained_flicker(job, measured, views->log); !unexplained.empty()) {
        std::vector<PartPair> uncovered = find_hidden_pairs(job.world, search, unexplained);
        for (const PartPair& pair : uncovered) left_out.hidden.erase(pair.parts());
        measured = confirm_passes(job, with_pairs(job, std::move(measured), std::move(uncovered)), *views);
    }
    verdicts = decide(job.rule, measured, *views);

    // Back to the views: each fix is drawn again.
    fixes = find_cures(job, measured, *views, verdicts);
    return scan;
}

Scan scan_with_offset_parts(ScanJob& job) {
    const std::vector<Fix> offsets = offsets_to_try(job.question);
    if (offsets.empty())
        throw InputError("--offset-part: this engine or depth technique has no polygon offset");
    for (const Fix& offset : offsets) {
        job.question.current = offset.measured.setup;
        Scan scan = scan_model(job);
        const bool is_too_weak = std::ranges::any_of(scan.verdicts, [&](const PairVerdict& verdict) {
            const PartPair& pair = scan.measured.pairs[verdict.pair];
            return verdict.fails &&
                   job.world.model().has_offset(pair.front) != job.world.model().has_offset(pair.back);
        });
        if (!is_too_weak || &offset == &offsets.back()) return scan;
    }
    return {};
}

}  // namespace mts

#include "scan/verdicts.hpp"

#include <fmt/format.h>

#include <algorithm>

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

}  // namespace mts

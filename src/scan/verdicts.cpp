#include "scan/verdicts.hpp"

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

    auto operator<=>(const Rank&) const = default;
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
    std::ranges::stable_sort(verdicts,
                             [&](const auto& a, const auto& b) { return ranks[a.pair] < ranks[b.pair]; });
    return verdicts;
}

}  // namespace mts

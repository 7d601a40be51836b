#include "tables/compare.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "tables/matching.hpp"
#include "tables/renderer_name.hpp"

namespace mts {
namespace {

constexpr std::size_t max_replays = 200;

enum class Change { unchanged, improvement, regression };

// One figure of a point, `mts` or `safe`.
struct Figure {
    Status status;
    double value;
    double margin = 0;  // how far rounding may have moved it

    std::string text() const { return status == Status::ok ? brief_up(value) : name_of(status); }
    Cell cell() const { return status == Status::ok ? value : Cell{}; }
};

Figure mts_of(const CurvePoint& point) {
    // A bracket whose ends read the same has been rounded, perhaps to very few digits.
    const bool collapsed = point.fight && point.fight->gap == point.mts;
    return {point.status, point.mts, collapsed ? rounding_margin(point.mts, 1) : 0};
}

Change change_of(const Figure& before, const Figure& after, double tolerance) {
    if (before.status == Status::ok && after.status == Status::ok) {
        return after.value > before.value * tolerance   ? Change::regression
               : before.value > after.value * tolerance ? Change::improvement
                                                        : Change::unchanged;
    }
    if (before.status == after.status) return Change::unchanged;
    if (after.status == Status::ok) return Change::improvement;
    // Something that could not be tried before, and now can, has not got worse.
    return before.status == Status::unsupported ? Change::unchanged : Change::regression;
}

bool rounding_decides(const Figure& before, const Figure& after, double tolerance) {
    if (before.status != Status::ok || after.status != Status::ok || before.value == after.value)
        return false;
    // The other file's figure may simply be this one before it was rounded.
    if (std::abs(before.value - after.value) <= std::max(before.margin, after.margin) &&
        after.value <= before.value * tolerance)
        return false;
    return (after.value + after.margin > (before.value - before.margin) * tolerance) !=
           (after.value - after.margin > (before.value + before.margin) * tolerance);
}

std::string describe(const char* what, const Figure& before, const Figure& after) {
    std::string text = fmt::format("{} {} -> {}", what, before.text(), after.text());
    if (before.status == Status::ok && after.status == Status::ok && before.value > 0)
        text += fmt::format(" ({} times)", brief(after.value / before.value));
    return text;
}

std::string listed(const std::set<std::string>& texts) {
    return fmt::format("'{}'", join({texts.begin(), texts.end()}, "', '"));
}

std::set<std::string> without_versions(const std::set<std::string>& renderers) {
    std::set<std::string> devices;
    for (const std::string& renderer : renderers) devices.insert(device_in_name(renderer));
    return devices;
}

class Comparer {
public:
    Comparer(const CurveFile& old_file, const CurveFile& new_file, const CompareRules& rules)
        : old_(old_file), new_(new_file), rules_(rules) {}

    GateReport run() {
        if (!old_.curves.empty() && !new_.curves.empty()) check_origins();
        const Matching matching = match_rows(old_, new_, rules_.ignored);
        if (std::all_of(matching.matches.begin(), matching.matches.end(), [](const Match& match) {
                return match.new_point && match.old_point->status == Status::unsupported &&
                       match.new_point->status == Status::unsupported;
            })) {
            throw InputError("every row is unsupported in both files, so there is nothing to compare");
        }
        for (const Match& match : matching.matches) judge(match);
        if (matching.through_rounding > 0)
            note(fmt::format("Rows matched although their settings or distances are rounded: {}.",
                             matching.through_rounding));
        if (matching.across_preset_changes > 0)
            note(
                fmt::format("Rows matched although their transform or samples differ, since presets now set "
                            "those as their engines do: {}.",
                            matching.across_preset_changes));
        if (matching.only_in_new > 0)
            note(fmt::format("Rows only in {}, and not compared: {}.", new_.path, matching.only_in_new));
        report_.headline =
            fmt::format("{} regressed, {} missing, {} improved, {} unchanged, at a tolerance of {} times.",
                        regressed_, matching.matches.size() - matching.matched, improved_,
                        matching.matched - regressed_ - improved_, rules_.tolerance);
        return std::move(report_);
    }

private:
    void note(const std::string& text) {
        if (report_.notes.size() < max_replays) add_once(report_.notes, text);
    }

    void check_origins() {
        if (lower(listed(old_.renderers)) != lower(listed(new_.renderers))) {
            const std::string both = listed(old_.renderers) + " -> " + listed(new_.renderers);
            const bool same_device = without_versions(old_.renderers) == without_versions(new_.renderers);
            if (!same_device && !rules_.across_renderers)
                throw InputError(
                    "the renderers differ: {}. A baseline belongs to one renderer; to compare them anyway, "
                    "add --allow-different-renderer",
                    both);
            note((same_device ? "The renderer's version changed: " : "The renderer changed: ") + both + ".");
        }
        if (lower(listed(old_.drivers)) != lower(listed(new_.drivers)))
            note("The driver changed: " + listed(old_.drivers) + " -> " + listed(new_.drivers) + ".");
        if (new_.software)
            note("Measured on a software renderer, " + listed(new_.renderers) + ", not on a GPU.");
        if (old_.shards.empty()) return;
        if (old_.shards != new_.shards)
            throw InputError("{} is only {}; join the shards with `mts merge` first", old_.path,
                             listed(old_.shards));
        note("Only " + listed(old_.shards) + " was compared.");
    }

    void judge(const Match& match) {
        if (match.new_point == nullptr) {
            add_case(match, {"", "missing", true, "not in " + new_.path});
            return;
        }
        const CurvePoint& before = *match.old_point;
        const CurvePoint& after = *match.new_point;
        const auto& storage = match.new_curve->storage;
        if (storage != match.old_curve->storage && storage && match.old_curve->storage) {
            note(fmt::format("The depth buffer really in use changed: {} -> {}.",
                             match.old_curve->storage->text(), storage->text()));
        }
        const Figure old_mts = mts_of(before);
        const Figure new_mts = mts_of(after);
        if (rounding_decides(old_mts, new_mts, rules_.tolerance)) {
            throw InputError(
                "{}:{} and {}:{}: mts is rounded too far ({} -> {}) to tell whether it regressed; save the "
                "file with more digits",
                old_.path, before.line, new_.path, after.line, before.mts, after.mts);
        }
        const bool both_safe = before.safe_status && after.safe_status;
        if (before.safe_status && !both_safe)
            note(fmt::format("{} was measured without --safe, so only mts is compared.", new_.path));
        const Figure old_safe{before.safe_status.value_or(Status::unsupported), before.safe};
        const Figure new_safe{after.safe_status.value_or(Status::unsupported), after.safe};
        const Change by_mts = change_of(old_mts, new_mts, rules_.tolerance);
        const Change change =
            both_safe ? std::max(by_mts, change_of(old_safe, new_safe, rules_.tolerance)) : by_mts;
        if (change == Change::unchanged && !rules_.list_unchanged) return;

        const bool failed = change == Change::regression;
        regressed_ += failed ? 1 : 0;
        improved_ += change == Change::improvement ? 1 : 0;
        GateCase item{"",
                      failed                          ? "regression"
                      : change == Change::improvement ? "improvement"
                                                      : "unchanged",
                      failed,
                      describe("mts", old_mts, new_mts) +
                          (both_safe ? "; " + describe("safe", old_safe, new_safe) : "")};
        item.only_for_machines = change == Change::unchanged;
        item.figures = {{"old_mts", old_mts.cell()}, {"new_mts", new_mts.cell()}};
        if (both_safe) item.figures.insert({{"old_safe", old_safe.cell()}, {"new_safe", new_safe.cell()}});
        const auto& fight = by_mts == Change::regression ? after.fight : after.worst_fight;
        if (failed && fight && report_.replays.size() < max_replays) {
            item.replay = report_.replays.emplace_back(Replay{match.new_curve->setup, *fight}).command();
        }
        add_case(match, std::move(item));
    }

    void add_case(const Match& match, GateCase item) {
        const Setup& setup = match.old_curve->setup;
        item.name = point_label(setup, match.old_point->distance);
        item.figures.insert({{"technique", setup.technique},
                             {"format", setup.format},
                             {"distance", match.old_point->distance}});
        report_.cases.push_back(std::move(item));
    }

    const CurveFile& old_;
    const CurveFile& new_;
    const CompareRules& rules_;
    GateReport report_{"compare"};
    std::size_t regressed_ = 0;
    std::size_t improved_ = 0;
};

}  // namespace

GateReport compare(const CurveFile& old_file, const CurveFile& new_file, const CompareRules& rules) {
    return Comparer(old_file, new_file, rules).run();
}

}  // namespace mts

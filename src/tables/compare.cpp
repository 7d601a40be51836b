#include "tables/compare.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "tables/change_summary.hpp"
#include "tables/matching.hpp"
#include "tables/renderer_name.hpp"
#include "tables/replacements.hpp"

namespace mts {
namespace {

constexpr std::size_t max_replays = 200;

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

Effect change_of(const Figure& before, const Figure& after, double tolerance) {
    if (before.status == Status::ok && after.status == Status::ok) {
        return after.value > before.value * tolerance   ? Effect::regression
               : before.value > after.value * tolerance ? Effect::improvement
                                                        : Effect::unchanged;
    }
    if (before.status == after.status) return Effect::unchanged;
    if (after.status == Status::ok) return Effect::improvement;
    // Something that could not be tried before, and now can, has not got worse.
    return before.status == Status::unsupported ? Effect::unchanged : Effect::regression;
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

std::optional<double> ratio_of(const Figure& before, const Figure& after) {
    const bool both = before.status == Status::ok && after.status == Status::ok;
    return both && before.value > 0 && after.value > 0 ? std::optional(after.value / before.value)
                                                       : std::nullopt;
}

// Moving the near plane out is the usual cure, and gives up the nearest distances on purpose. The planes
// turn, and so need a little room.
bool is_given_up(const CurvePair& pair, double distance) {
    const double z_near = pair.new_curve->setup.z_near;
    return z_near > pair.old_curve->setup.z_near && distance < z_near + std::abs(z_near) / 200;
}

bool was_drawn(const CurvePoint& point) {
    return point.status == Status::ok || point.status == Status::unresolved;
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
        const auto pairs = pair_curves(old_, new_, rules_.ignored, rules_.across_settings);
        names_near_ = std::ranges::any_of(old_.curves, [&](const Curve& curve) {
            return curve.setup.z_near != old_.curves.front().setup.z_near;
        });
        for (const CurvePair& pair : pairs) judge_curve(pair);
        if (matched_ == 0) explain_nothing_in_common(old_, new_, rules_.ignored);
        if (unsupported_ == matched_ && missing_ == 0)
            throw InputError("every row is unsupported in both files, so there is nothing to compare");
        if (not_measured_ == matched_ && missing_ == 0)
            throw InputError("no row was measured in either file, so there is nothing to compare");
        note_counts();
        report_.headline = fmt::format(
            "{} regressed, {} missing, {} improved, {} unchanged, {}at a tolerance of {} times.", regressed_,
            missing_, improved_, matched_ - regressed_ - improved_ - not_measured_ - less_closely_,
            not_measured_ + given_up_ > 0 ? fmt::format("{} not measured, ", not_measured_ + given_up_) : "",
            rules_.tolerance);
        return std::move(report_);
    }

private:
    void note(const std::string& text) {
        if (report_.notes.size() < max_replays) add_once(report_.notes, text);
    }

    void note_counts() {
        const auto count = [&](const std::string& rows, std::size_t number) {
            if (number > 0) report_.notes.push_back(fmt::format("{}: {}.", rows, number));
        };
        count("Rows matched although their settings or distances are rounded", through_rounding_);
        count("Rows matched although their settings differ, since a preset has been corrected",
              across_preset_changes_);
        std::size_t new_rows = 0;
        for (const Curve& curve : new_.curves) new_rows += curve.points.size();
        count(fmt::format("Rows only in {}, and not compared", new_.path), new_rows - matched_);
        count("Rows that were not measured, since they are unsupported or clipped in both files",
              not_measured_);
        count("Rows that were not measured, since the new near plane clips them", given_up_);
        count("Rows that count as missing, since a less thorough measurement can hide a regression",
              less_closely_);
        count("Rows that were measured just now, at distances that the new file lacks", added_);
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

    void judge_curve(const CurvePair& pair) {
        summary_ = {};
        const Setup& setup = pair.old_curve->setup;
        change_ = pair.pairing == Pairing::replaced
                      ? join(changed_settings(setup, pair.new_curve->setup), ", ")
                      : "";
        is_less_close_ =
            pair.pairing == Pairing::replaced && looks_less_closely(setup, pair.new_curve->setup);
        for (const CurvePoint& before : pair.old_curve->points) {
            const CurvePoint* after = pair.new_curve != nullptr
                                          ? matching_point(*pair.old_curve, before, *pair.new_curve)
                                          : nullptr;
            if (after != nullptr) {
                count_match(pair, before, *after);
                judge(pair, before, *after);
            } else if (pair.pairing == Pairing::replaced && is_given_up(pair, before.distance)) {
                ++given_up_;
                skip(pair, before, "the new near plane clips this distance");
            } else {
                add_missing(pair, before, "not in " + new_.path);
            }
        }
        if (!change_.empty())
            note(fmt::format("{}: {}, for {}.", change_, summary_.text(), depth_label(setup)));
    }

    void count_match(const CurvePair& pair, const CurvePoint& before, const CurvePoint& after) {
        ++matched_;
        added_ += after.line == 0 ? 1 : 0;
        unsupported_ += before.status == Status::unsupported && after.status == Status::unsupported ? 1 : 0;
        if (pair.pairing == Pairing::meant_today) {
            ++across_preset_changes_;
        } else if (pair.pairing == Pairing::rounded || after.distance != before.distance) {
            ++through_rounding_;
        }
    }

    void add_missing(const CurvePair& pair, const CurvePoint& point, const std::string& why) {
        ++missing_;
        summary_.add_unjudged();
        add_case(pair, point, {"", "missing", true, why});
    }

    void skip(const CurvePair& pair, const CurvePoint& point, const std::string& why) {
        summary_.add_unjudged();
        if (!rules_.list_unchanged) return;
        add_case(pair, point,
                 {.name = "",
                  .outcome = skipped_outcome,
                  .failed = false,
                  .message = why,
                  .only_for_machines = true});
    }

    void judge(const CurvePair& pair, const CurvePoint& before, const CurvePoint& after) {
        if (rules_.across_settings && !was_drawn(before) && !was_drawn(after)) {
            ++not_measured_;
            return skip(pair, before, describe("mts", mts_of(before), mts_of(after)));
        }
        const auto& storage = pair.new_curve->storage;
        if (storage != pair.old_curve->storage && storage && pair.old_curve->storage) {
            note(fmt::format("The depth buffer really in use changed: {} -> {}.",
                             pair.old_curve->storage->text(), storage->text()));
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
        const Effect by_mts = change_of(old_mts, new_mts, rules_.tolerance);
        const Effect change =
            both_safe ? std::max(by_mts, change_of(old_safe, new_safe, rules_.tolerance)) : by_mts;
        if (change != Effect::regression && is_less_close_) {
            ++less_closely_;
            return add_missing(pair, before, "not measured as closely as in " + old_.path);
        }
        summary_.add(before.distance, change,
                     change == by_mts ? ratio_of(old_mts, new_mts) : ratio_of(old_safe, new_safe));
        if (change == Effect::unchanged && !rules_.list_unchanged) return;

        const bool failed = change == Effect::regression;
        regressed_ += failed ? 1 : 0;
        improved_ += change == Effect::improvement ? 1 : 0;
        GateCase item{"",
                      failed                          ? "regression"
                      : change == Effect::improvement ? "improvement"
                                                      : "unchanged",
                      failed,
                      describe("mts", old_mts, new_mts) +
                          (both_safe ? "; " + describe("safe", old_safe, new_safe) : "")};
        item.only_for_machines = change == Effect::unchanged;
        item.figures = {{"old_mts", old_mts.cell()}, {"new_mts", new_mts.cell()}};
        if (both_safe) item.figures.insert({{"old_safe", old_safe.cell()}, {"new_safe", new_safe.cell()}});
        const auto& fight = by_mts == Effect::regression ? after.fight : after.worst_fight;
        if (failed && fight && report_.replays.size() < max_replays) {
            item.replay = report_.replays.emplace_back(Replay{pair.new_curve->setup, *fight}).command();
        }
        add_case(pair, before, std::move(item));
    }

    void add_case(const CurvePair& pair, const CurvePoint& point, GateCase item) {
        const Setup& setup = pair.old_curve->setup;
        item.name = point_label(setup, point.distance);
        if (names_near_) item.name += fmt::format(" with near {}", setup.z_near);
        if (!change_.empty()) item.figures["change"] = change_;
        item.figures.insert(
            {{"technique", setup.technique}, {"format", setup.format}, {"distance", point.distance}});
        report_.cases.push_back(std::move(item));
    }

    const CurveFile& old_;
    const CurveFile& new_;
    const CompareRules& rules_;
    GateReport report_{"compare"};
    std::size_t regressed_ = 0;
    std::size_t improved_ = 0;
    std::size_t matched_ = 0;
    std::size_t missing_ = 0;
    std::size_t unsupported_ = 0;
    std::size_t not_measured_ = 0;
    std::size_t given_up_ = 0;
    std::size_t less_closely_ = 0;
    std::size_t added_ = 0;
    std::size_t through_rounding_ = 0;
    std::size_t across_preset_changes_ = 0;
    bool names_near_ = false;  // since it is swept
    std::string change_;       // these three are of the curve in hand
    bool is_less_close_ = false;
    ChangeSummary summary_;
};

}  // namespace

std::map<std::size_t, std::vector<double>> distances_to_add(const CurveFile& old_file,
                                                            const CurveFile& new_file,
                                                            const CompareRules& rules) {
    std::map<std::size_t, std::vector<double>> lacking;
    if (!rules.across_settings || !new_file.shards.empty()) return lacking;
    for (const CurvePair& pair : pair_curves(old_file, new_file, rules.ignored, true)) {
        if (pair.new_curve == nullptr) continue;
        std::vector<double> distances;
        std::size_t matched = 0;
        for (const CurvePoint& point : pair.old_curve->points) {
            if (matching_point(*pair.old_curve, point, *pair.new_curve) != nullptr) {
                ++matched;
            } else if (!is_given_up(pair, point.distance)) {
                distances.push_back(point.distance);
            }
        }
        // Rows that have only gone, with nothing in their place, are missing.
        const bool is_a_change = pair.pairing == Pairing::replaced || matched < pair.new_curve->points.size();
        if (is_a_change && !distances.empty())
            lacking[static_cast<std::size_t>(pair.new_curve - new_file.curves.data())] = distances;
    }
    return lacking;
}

GateReport compare(const CurveFile& old_file, const CurveFile& new_file, const CompareRules& rules) {
    return Comparer(old_file, new_file, rules).run();
}

}  // namespace mts

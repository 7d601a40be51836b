#include "advice/wording.hpp"

#include <algorithm>

#include "advice/assumptions.hpp"
#include "advice/gl_setup_snippet.hpp"
#include "core/floats.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

std::string safe_text(const Check& check) {
    return check.safe ? brief_up(*check.safe) : name_of(check.status);
}

const char* what_was_supplied(const Setup& control, const Setup& current) {
    if (map_depth(control).zero_to_one == map_depth(current).zero_to_one) return "a float buffer";
    return control.format == current.format ? "clip control" : "both";
}

std::string cracked_rows_text(const Findings& findings) {
    const bool cracked = std::any_of(findings.table.begin(), findings.table.end(), [](const AdviceRow& row) {
        const Check& check = row.check;
        return split_of(check.setup) != Split::none && check.setup.overlap == 0 &&
               (check.status == Status::clipped || !check.warnings.empty());
    });
    return cracked ? "\nThe table's layers have no overlap, and crack where they meet. A fix with layers "
                     "adds one.\n"
                   : "";
}

std::string diagnosis(const Findings& findings, const Setup& current) {
    const AdviceRow& row = findings.table.front();
    const Check& check = row.check;
    std::string text = fmt::format("\nYour set-up, {} on {} with near {}, {} \"{}\":\n  {}.\n",
                                   technique_label(current), current.format, current.z_near,
                                   check.passes() ? "passes" : "fails", check.requirement, check.reason);
    if (check.limited_by)
        text += fmt::format("  Limited by {}: {}.\n", name_of(*check.limited_by), check.cause);
    for (const std::string& remark : remarks_on(check)) text += "  " + remark + "\n";
    if (row.max_distance) text += fmt::format("  The gap holds up to {}.\n", *row.max_distance);
    if (findings.controls.empty() || check.status == Status::unsupported) return text;
    Names causes;
    if (!check.storage->floating) causes.push_back("the buffer is really " + check.storage->text());
    if (!map_depth(current).zero_to_one)
        causes.emplace_back("clip control is not in use, so the clip range is [-1, 1]");
    text += "  Reversed depth gains little here, because " + join(causes, ", and ") + ".\n";
    for (const Check& control : findings.controls)
        text += fmt::format("    Safe gap with {}: {}\n", what_was_supplied(control.setup, current),
                            safe_text(control));
    return text;
}

std::string why_nothing_works(const Findings& findings, const Requirements& requirements) {
    std::string text = "\nNothing that was tried works. ";
    for (const Requirement& need : requirements) {
        if (need.gap == 0 || need.gap >= 2 * float_step(need.distance)) continue;
        return text +
               fmt::format(
                   "At {}, float32 vertices are {} apart, so no depth technique can keep a gap of {}.\n"
                   "Widen the gap, leave one surface out at that distance, or treat it as a decal and ask "
                   "again with --gap 0.\n",
                   need.distance, brief(float_step(need.distance)), need.gap);
    }
    const Check& best = closest_check(findings);
    if (!best.limited_by || !best.safe) return text + "No set-up has a safe gap here: " + best.reason + ".\n";
    return text + fmt::format("The closest is {} on {}, with a safe gap of {}.\nIt is limited by {}: {}.\n",
                              best.setup.technique, best.setup.format, safe_text(best),
                              name_of(*best.limited_by), best.cause);
}

std::string snapping_floor_text(const Findings& findings, const Requirements& requirements) {
    const Check& best = closest_check(findings);
    if (best.passes() || best.limited_by != Limit::snapping || !best.safe) return "";
    std::string text = fmt::format(
        "\nSnapping is the floor here, and no depth technique helps: even {} on {} needs a gap of {}.\n"
        "Widen the gap to that, or draw the front surface with a polygon offset.\n",
        technique_label(best.setup), best.setup.format, brief_up(*best.safe));
    if (requirements.size() == 1)
        text +=
            "     " +
            check_line(with_matching_projection(best.setup), {"", best.distance, *best.safe, best.nearest}) +
            "\n";
    return text;
}

std::string warnings_text(const Setup& setup) {
    const Names warnings = artifact_warnings(setup);
    return warnings.empty() ? "" : "\nWatch for:\n  - " + join(warnings, "\n  - ") + "\n";
}

std::string fixes_text(const std::vector<Fix>& fixes, const Requirements& requirements) {
    std::string text = "\n";
    if (has_zero_gap(requirements)) {
        text += "No depth technique can separate two faces with a gap of zero; only an offset can.\n";
    }
    text += "Fixes, least invasive first, each confirmed by measurement:\n";
    for (std::size_t i = 0; i < fixes.size(); ++i) {
        const Fix& fix = fixes[i];
        std::string changes = join(fix.changes, ", ");
        changes.front() = static_cast<char>(changes.front() - 'a' + 'A');
        text += fmt::format("{:>3}. {}.{}\n     Price: {}.\n", i + 1, changes,
                            fix.safe ? " Safe gap: " + brief_up(*fix.safe) + "." : "",
                            fix.prices.empty() ? "none" : join(fix.prices, "; "));
        for (const std::string& warning : fix.warnings) text += "     Warning: " + warning + "\n";
        for (const Requirement& need : requirements) text += "     " + check_line(fix.setup, need) + "\n";
    }
    return text + "\nRecommended: fix 1.\n" + gl_setup_snippet(fixes.front().setup) +
           warnings_text(fixes.front().setup);
}

}  // namespace

std::string advice_text(const Findings& findings, const std::vector<Fix>& fixes, const Setup& current,
                        const Requirements& requirements) {
    const std::string state = cracked_rows_text(findings) + diagnosis(findings, current);
    if (findings.table.front().check.passes())
        return state + "\nNothing needs to change.\n" + gl_setup_snippet(current) + warnings_text(current);
    return state + snapping_floor_text(findings, requirements) +
           (fixes.empty() ? why_nothing_works(findings, requirements) : fixes_text(fixes, requirements));
}

}  // namespace mts

#include "advice/wording.hpp"

#include <algorithm>

#include "advice/assumptions.hpp"
#include "advice/diagnosis.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

// So that the answer fits on one screen. --json has all the fixes, each with its code.
constexpr std::size_t fixes_shown = 4;
constexpr std::size_t max_lines_of_other_code = 3;

std::string indented(const std::string& lines, const std::string& margin) {
    return margin + replace_all(lines, "\n", "\n" + margin) + "\n";
}

std::string summary(const Fix& fix) {
    const bool has_new_gap = contains(fix.kinds, "gap") || fix.measured.safe.value_or(0) == 0;
    return fmt::format("{}.{}", capitalised(join(fix.changes, ", ")),
                       has_new_gap ? "" : fmt::format(" Safe gap: {}.", brief_up(*fix.measured.safe)));
}

std::string price_of(const Fix& fix) {
    return fmt::format("Price: {}.", fix.prices.empty() ? "none" : join(fix.prices, "; "));
}

// Without the warnings that the user lives with already.
std::string watch_for(const Setup& setup, const Names& known = {}) {
    const auto what = [](const std::string& warning) { return warning.substr(0, warning.find(" (mts ")); };
    std::string text;
    for (const std::string& warning : artifact_warnings(setup)) {
        if (std::ranges::find(known, what(warning), what) == known.end())
            text += fmt::format("  Watch for: {}\n", warning);
    }
    return text;
}

std::string recommendation(const Fix& fix, const Setup& current) {
    std::string text = fmt::format("Fix: {}\n\n{}\n  {}\n", summary(fix),
                                   indented(join(fix.code, "\n"), "    "), price_of(fix));
    for (const std::string& warning : fix.measured.warnings) text += fmt::format("  Warning: {}\n", warning);
    text += watch_for(fix.measured.setup, artifact_warnings(current));
    for (const Requirement& need : fix.measured.requirements)
        text += fmt::format("  Confirm: {}\n", check_line(fix.measured.setup, need));
    return text;
}

std::string other_fixes(const std::vector<Fix>& fixes) {
    std::string text =
        fixes.size() > 1 ? "\nOther fixes, least work first, each confirmed by measurement:\n" : "";
    for (std::size_t i = 1; i < std::min(fixes.size(), fixes_shown); ++i) {
        text += fmt::format("  {}. {} {}\n", i + 1, summary(fixes[i]), price_of(fixes[i]));
        const std::string code = join(fixes[i].code, "\n");
        if (split(code, '\n').size() <= max_lines_of_other_code && code.find("To do:") == std::string::npos)
            text += indented(code, "       ");
    }
    return text;
}

}  // namespace

std::string verdict_text(const Check& verdict) {
    const Setup& setup = verdict.setup;
    std::string text = fmt::format(
        "Your set-up, {} on {}{} with near {}, {} \"{}\".\n  {}.\n", technique_label(setup), setup.format,
        contains(setup.assumed, "format") ? " (assumed)" : "", as_typed(setup.z_near),
        verdict.passes() ? "passes" : "fails", verdict.requirement, capitalised(verdict.reason));
    if (!verdict.passes() && verdict.limited_by) text += fmt::format("Cause: {}\n", verdict.cause);
    return text;
}

std::string fixes_text(const Question& question, const Check& verdict, const std::vector<Fix>& fixes) {
    std::string text = "\n";
    if (verdict.passes()) {
        text += "Nothing needs to change.\n" + watch_for(question.current);
    } else {
        if (verdict.gap > 0 && std::ranges::none_of(fixes, &Fix::is_complete))
            text += fmt::format("No set-up that was tried for {} keeps this gap at all these distances.\n",
                                question.engine.lines("name"));
        text += fixes.empty() ? "Try a nearer --distance, a smaller --triangle-size or a wider --gap, to "
                                "find where it begins to hold.\n"
                              : recommendation(fixes.front(), question.current) + other_fixes(fixes);
    }
    for (const Note& remark : remarks_on(verdict, question.engine)) text += "\n" + remark.text();
    return text + "\n";
}

std::string table_remarks(const std::vector<AdviceRow>& table) {
    const bool cracked = std::ranges::any_of(table, [](const AdviceRow& row) {
        const Check& check = row.check;
        return split_of(check.setup) != Split::none && check.setup.overlap == 0 &&
               (check.status == Status::clipped || !check.warnings.empty());
    });
    return cracked ? "\nThe table's layers have no overlap, and crack where they meet. A fix with layers "
                     "adds one.\n"
                   : "";
}

}  // namespace mts

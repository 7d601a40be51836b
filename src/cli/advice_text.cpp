#include "cli/advice_text.hpp"

#include <algorithm>

#include "core/floats.hpp"
#include "results/recipe.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

std::string safe_text(const Record& row) {
    const auto safe = try_number(cell(row, "safe"));
    return safe ? brief(*safe) : cell(row, "status");
}

std::string diagnosis(const Findings& findings, const Setup& current) {
    const Record& row = findings.table.front();
    std::string text =
        fmt::format("\nYour set-up, {} on {} with near {}, {} \"{}\":\n  {}.\n", technique_label(current),
                    current.format, current.z_near, cell(row, "verdict") == "pass" ? "passes" : "fails",
                    cell(row, "requirement"), cell(row, "reason"));
    if (row.contains("cause"))
        text += fmt::format("  Limited by {}: {}.\n", cell(row, "limited_by"), cell(row, "cause"));
    if (!cell(row, "max_distance").empty())
        text += fmt::format("  The gap holds up to {}.\n", cell(row, "max_distance"));
    if (findings.controls.empty() || cell(row, "status") == "unsupported") return text;
    Names causes;
    if (!cell(row, "storage").ends_with("float"))
        causes.push_back("the buffer is really " + cell(row, "storage"));
    if (!map_depth(current).zero_to_one)
        causes.emplace_back("clip control is not in use, so the clip range is [-1, 1]");
    text += "  Reversed depth gains little here, because " + join(causes, ", and ") + ".\n";
    for (const Record& control : findings.controls)
        text += fmt::format("    Safe gap with {}: {}\n", cell(control, "control"), safe_text(control));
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
    const auto safe = [](const Record& row) { return try_number(cell(row, "safe")).value_or(HUGE_VAL); };
    const Record& best =
        *std::min_element(findings.table.begin(), findings.table.end(),
                          [&](const Record& a, const Record& b) { return safe(a) < safe(b); });
    if (!best.contains("cause") || cell(best, "safe").empty())
        return text + "No set-up has a safe gap here: " + cell(best, "reason") + ".\n";
    return text + fmt::format("The closest is {} on {}, with a safe gap of {}.\nIt is limited by {}: {}.\n",
                              cell(best, "technique"), cell(best, "format"), safe_text(best),
                              cell(best, "limited_by"), cell(best, "cause"));
}

std::string warnings_text(const Setup& setup) {
    const Names warnings = artifact_warnings(setup);
    return warnings.empty() ? "" : "\nWatch for:\n  - " + join(warnings, "\n  - ") + "\n";
}

std::string fixes_text(const std::vector<Fix>& fixes, const Requirements& requirements) {
    std::string text = "\n";
    if (std::any_of(requirements.begin(), requirements.end(),
                    [](const Requirement& need) { return need.gap == 0; })) {
        text += "No depth technique can separate two faces with a gap of zero; only an offset can.\n";
    }
    text += "Fixes, least invasive first, each confirmed by measurement:\n";
    for (std::size_t i = 0; i < fixes.size(); ++i) {
        const Fix& fix = fixes[i];
        std::string changes = join(fix.changes, ", ");
        changes.front() = static_cast<char>(changes.front() - 'a' + 'A');
        text += fmt::format("{:>3}. {}.{}\n     Price: {}.\n", i + 1, changes,
                            fix.safe ? " Safe gap: " + brief(*fix.safe) + "." : "",
                            fix.prices.empty() ? "none" : join(fix.prices, "; "));
        for (const Requirement& need : requirements)
            text += "     " + command_line("check", fix.setup, need.distance, need.gap) + "\n";
    }
    return text + "\nRecommended: fix 1.\n" + recipe(fixes.front().setup) +
           warnings_text(fixes.front().setup);
}

}  // namespace

std::string advice_text(const Findings& findings, const std::vector<Fix>& fixes, const Setup& current,
                        const Requirements& requirements) {
    const std::string state = diagnosis(findings, current);
    if (cell(findings.table.front(), "verdict") == "pass")
        return state + "\nNothing needs to change.\n" + recipe(current) + warnings_text(current);
    return state +
           (fixes.empty() ? why_nothing_works(findings, requirements) : fixes_text(fixes, requirements));
}

}  // namespace mts

#include "study/advise.hpp"

#include <algorithm>

#include "cli/common.hpp"
#include "cli/progress.hpp"
#include "core/floats.hpp"
#include "platform/files.hpp"
#include "results/fixes.hpp"
#include "results/json.hpp"
#include "results/recipe.hpp"
#include "study/check.hpp"

namespace mts {
namespace {

// The format in use, and the two usual ones, with a stencil if that has one.
Names formats_to_try(const Options& options, const Setup& current) {
    Names names{current.format};
    const Names usual = find_format(current.format).stencil ? Names{"d24s8", "d32fs8"} : Names{"d24", "d32f"};
    const auto parse = [](std::string_view list) { return parse_names("format", list, format_names()); };
    for (const std::string& name : options.get("try-formats", usual, parse)) add_once(names, name);
    return names;
}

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

std::string check_line(const Setup& setup, const Requirement& need) {
    return command_line("check", setup, need.distance, need.gap);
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
        for (const Requirement& need : requirements) text += "     " + check_line(fix.setup, need) + "\n";
    }
    return text + "\nRecommended: fix 1.\n" + recipe(fixes.front().setup) +
           warnings_text(fixes.front().setup);
}

Records fix_rows(const std::vector<Fix>& fixes, const Requirement& need) {
    Records rows;
    for (const Fix& fix : fixes) {
        rows.emplace_back(setup_cells(fix.setup))
            .insert({{"changes", join(fix.changes, ", ")},
                     {"price", join(fix.prices, "; ")},
                     {"safe", exact(fix.safe)},
                     {"warnings", join(artifact_warnings(fix.setup), "; ")},
                     {"check", check_line(fix.setup, need)}});
    }
    return rows;
}

ExitCode run(Options& options) {
    AdviceRequest request{sweep_setups(options), {}, read_requirements(options)};
    const Setup& current = request.named.front();
    request.formats = formats_to_try(options, current);
    validate(request.requirements, current);
    double max_near = HUGE_VAL;
    for (const Requirement& need : request.requirements) max_near = std::min(max_near, need.distance / 100);
    max_near = options.get("max-near", max_near, parse_positive);
    const Lab lab = prepare(options, request.named);

    Progress progress(options, "set-ups");
    const Findings findings = explore(lab, request, progress.listener());
    warn_of_surprises(findings.table);
    emit_measured(
        options, advise_table().header(), findings.table,
        {"technique", "format", "verdict", "safe", "min_near", "max_distance", "limited_by", "status"});

    const bool passes = cell(findings.table.front(), "verdict") == "pass";
    const std::vector<Fix> fixes =
        passes ? std::vector<Fix>{} : rank_fixes(current, findings.passing, max_near);
    tell(options, diagnosis(findings, current) +
                      (passes ? "\nNothing needs to change.\n" + recipe(current) + warnings_text(current)
                       : fixes.empty() ? why_nothing_works(findings, request.requirements)
                                       : fixes_text(fixes, request.requirements)));
    if (options.has("json"))
        write_file(options.text("json"),
                   tables_to_json({{"table", findings.table},
                                   {"fixes", fix_rows(fixes, request.requirements.front())}}));
    return passes || !fixes.empty() ? exit_yes : exit_no;
}

}  // namespace

Command advise_command() {
    return {
        "advise", "Which set-ups keep this gap safe up to this distance, and what would fix yours?",
        all_of(
            {requirement_options(),
             {output_option(),
              {"json", "FILE", "Write the table and the fixes as JSON"},
              {"try-formats", "LIST", "Formats to try each technique on, or all [yours, d24 and d32f]"},
              {"max-near", "N", "A near plane beyond this is a last resort [a hundredth of the distance]"}},
             setting_options(),
             device_options()}),
        run};
}

}  // namespace mts

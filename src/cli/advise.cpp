#include "advice/experiments.hpp"

#include <algorithm>
#include <cmath>

#include "advice/check.hpp"
#include "advice/fixes.hpp"
#include "advice/wording.hpp"
#include "cli/common.hpp"
#include "cli/progress.hpp"
#include "platform/files.hpp"
#include "report/json.hpp"
#include "runner/tasks.hpp"
#include "settings/camera_options.hpp"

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

Rows fix_rows(const std::vector<Fix>& fixes, const Requirement& need) {
    Rows rows;
    for (const Fix& fix : fixes) {
        rows.emplace_back(setup_cells(fix.setup))
            .insert({{"changes", join(fix.changes, ", ")},
                     {"price", to_cell(join(fix.prices, "; "))},
                     {"safe", to_cell(fix.safe)},
                     {"warnings", to_cell(join(artifact_warnings(fix.setup), "; "))},
                     {"check", check_line(fix.setup, need)}});
    }
    return rows;
}

ExitCode run_advise(Options& options) {
    default_to_surfaces(options);
    AdviceRequest request{sweep_setups(options), {}, read_requirements(options)};
    const Setup& current = request.named.front();
    request.formats = formats_to_try(options, current);
    validate(request.requirements, current);
    double max_near = HUGE_VAL;
    for (const Requirement& need : request.requirements) max_near = std::min(max_near, harmless_near(need));
    max_near = options.get("max-near", max_near, parse_positive);
    const Runner runner = prepare(options, request.named);

    Progress progress(options, "set-ups");
    const Check verdict = runner.run_one(CheckTask{current, request.requirements});
    Findings findings;
    // The last ones, with layers, take longest, and would leave the other workers idle at the end.
    for (const Findings& more :
         runner.gather(plan_experiments(request, verdict), progress.listener(), Runner::Order::last_to_first))
        findings.add(more);
    for (const Findings& more : runner.gather(plan_against_snapping(request, findings))) findings.add(more);
    std::vector<Check> checks;
    for (const AdviceRow& row : findings.table) checks.push_back(row.check);
    warn_of_surprises(checks);
    if (!none_supported(checks) || !would_replace_a_file(options)) {
        emit(options, advise_columns(), findings.table,
             {"technique", "format", "verdict", "safe", "min_near", "max_distance", "max_triangle_size",
              "limited_by", "status"});
    }
    require_some_supported(checks);

    const bool passes = verdict.passes();
    const std::vector<Fix> fixes =
        passes ? std::vector<Fix>{} : rank_fixes(current, findings.passing, max_near);
    tell(options, advice_text(findings, fixes, current, request.requirements));
    if (options.has("json"))
        write_file(options.text("json"),
                   tables_to_json({{"table", to_rows(findings.table)},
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
        run_advise};
}

}  // namespace mts

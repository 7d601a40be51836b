#include "advice/check.hpp"
#include "advice/experiments.hpp"
#include "advice/table.hpp"
#include "advice/wording.hpp"
#include "cli/common.hpp"
#include "cli/progress.hpp"
#include "platform/files.hpp"
#include "platform/system.hpp"
#include "report/json.hpp"
#include "runner/tasks.hpp"
#include "settings/camera_options.hpp"

namespace mts {
namespace {

Rows fix_rows(const std::vector<Fix>& fixes) {
    Rows rows;
    for (const Fix& fix : fixes) {
        const Setup& setup = fix.measured.setup;
        const Requirement& need = fix.measured.requirements.front();
        rows.emplace_back(setup_cells(setup))
            .insert({{"changes", join(fix.changes, ", ")},
                     {"code", join(fix.code, "\n")},
                     {"price", to_cell(join(fix.prices, "; "))},
                     {"safe", to_cell(fix.measured.safe)},
                     {"complete", to_cell(fix.is_complete)},
                     {"gap", need.gap},
                     {"nearest", to_cell(need.nearest)},
                     {"distance", need.distance},
                     {"warnings", to_cell(join(artifact_warnings(setup), "; "))},
                     {"check", check_line(setup, need)}});
    }
    return rows;
}

bool wants_table(const Options& options) {
    if (options.is_on("table") && options.is_on("no-table")) {
        const Source table = options.required("table").source;
        if (table == options.required("no-table").source)
            throw InputError("give --table or --no-table, not both");
        return table > options.required("no-table").source;
    }
    if (options.has("table")) return options.is_on("table");
    return !options.is_on("no-table") &&
           (!output_is_terminal() || options.has("output") || options.has("json"));
}

// Lifting answers a question about surfaces that coincide. Any other gap has to be kept.
bool is_an_answer(const Fix& fix, const Question& question) {
    return fix.is_complete || (has_zero_gap(question.requirements) && fix.kinds == Names{"gap"});
}

ExitCode run_advise(Options& options) {
    default_to_surfaces(options);
    default_to_gpu_grid(options);
    const std::vector<Setup> named = sweep_setups(options);
    Question question = read_question(options, named.front(), read_requirements(options));
    validate(question.requirements, question.current);
    const bool with_table = wants_table(options);
    const Runner runner = prepare(options, named);

    const Check verdict = runner.run_one(CheckTask{question.current, question.requirements});
    tell(options, verdict_text(verdict));
    // A matrix that does not show its clip range may have failed under the other one.
    if (map_depth(verdict.setup).zero_to_one != map_depth(question.current).zero_to_one)
        question.current = *with_other_clip_range(question.current);
    // In both lists the last ones take longest, and would leave the other workers idle at the end.
    const auto run_all = [&](const auto& tasks, const char* unit) {
        return runner.gather(tasks, Progress(options, unit).listener(), Runner::Order::last_to_first);
    };
    const std::vector<Fix> fixes =
        verdict.passes() ? std::vector<Fix>{}
                         : find_fixes(question, verdict, [&](const std::vector<Experiment>& experiments) {
                               return run_all(experiments, "fixes");
                           });
    tell(options, fixes_text(question, verdict, fixes));

    const std::vector<AdviceRow> table = with_table ? run_all(plan_table(question, named, verdict), "set-ups")
                                                    : std::vector{AdviceRow{verdict, {}, {}, {}}};
    std::vector<Check> checks;
    checks.reserve(table.size());
    for (const AdviceRow& row : table) checks.push_back(row.check);
    warn_of_surprises(checks);
    if (with_table && !options.has("output")) tell(options, "\n");
    if ((with_table || options.has("output")) &&
        (!none_supported(checks) || !would_replace_a_file(options))) {
        emit(options, advise_columns(), table,
             {"technique", "format", "verdict", "safe", "min_near", "max_distance", "max_triangle_size",
              "limited_by", "status"});
    }
    if (const std::string remarks = table_remarks(table); with_table && !remarks.empty())
        tell(options, remarks);
    if (fixes.empty()) require_some_supported(checks);
    if (options.has("json"))
        write_file(options.text("json"),
                   tables_to_json({{"table", to_rows(table)}, {"fixes", fix_rows(fixes)}}));
    const bool answered =
        std::ranges::any_of(fixes, [&](const Fix& fix) { return is_an_answer(fix, question); });
    return verdict.passes() || answered ? exit_yes : exit_no;
}

}  // namespace

Command advise_command() {
    return {
        "advise", "Why do these surfaces fight, and what would fix it?",
        all_of(
            {requirement_options(),
             {{"output", "FILE", "Write the table as CSV; - is standard output", 'o'},
              {"json", "FILE", "Write the table and the fixes as JSON"},
              {"table", "", "Also measure every technique [yes with -o, --json or a pipe; no on a terminal]"},
              {"no-table", "", "Give only the verdict and the fixes, which is much quicker"},
              {"try-formats", "LIST", "Formats to try each technique on, or all [yours, d24 and d32f]"},
              {"max-near", "N",
               "A near plane beyond this is a last resort [--nearest, or a fiftieth of the distance]"}},
             verdict_setting_options(),
             device_options(),
             {method_option()}}),
        run_advise};
}

}  // namespace mts

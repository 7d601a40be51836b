#include "cli/output.hpp"

#include "core/error.hpp"
#include "platform/files.hpp"
#include "report/markup.hpp"
#include "tables/csv.hpp"

namespace mts {

ExitCode emit_document(const Outputs& outputs, const std::string& text) {
    write_result(outputs, text);
    return exit_yes;
}

void print(std::string_view text) { write_file("-", for_log(text)); }

void tell(const Outputs& outputs, std::string_view text) {
    if (contains(outputs.files, "-")) {
        note(trim(text));
    } else {
        print(text);
    }
}

void emit_rows(const Outputs& outputs, const Names& columns, Rows rows, const Names& shown) {
    if (outputs.output.empty()) return tell(outputs, to_text_table(shown, rows));
    for (Row& row : rows) row = outputs.private_paths.hidden(std::move(row));
    write_result(outputs, to_csv(columns, rows));
}

bool would_replace_a_file(const Outputs& outputs) {
    return !is_stream(outputs.output) && file_exists(outputs.output);
}

ExitCode exit_code_of(Finding verdict) {
    switch (verdict) {
        case Finding::not_asked:
        case Finding::held: return exit_yes;
        case Finding::unjudged: return exit_environment;
        case Finding::failed: return exit_no;
        case Finding::unreadable: break;
    }
    return exit_bad_input;
}

ExitCode emit_gate(const Outputs& outputs, const GateReport& report, const std::string& text) {
    write_reports(outputs, report);
    tell(outputs, text);
    return exit_code_of(report.verdict());
}

}  // namespace mts

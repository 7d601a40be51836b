#include "cli/output.hpp"

#include "core/log.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"
#include "report/gate_formats.hpp"
#include "report/json.hpp"
#include "report/text_table.hpp"
#include "tables/csv_writer.hpp"

namespace mts {

const Names& file_outputs() {
    static const Names names = {"output", "junit", "markdown", "json", "png", "marked"};
    return names;
}

void prepare_outputs(const Options& options) {
    if (options.has("snapshots")) make_folder(options.text("snapshots"));
    for (const std::string& name : file_outputs()) {
        if (options.has(name)) require_writable(options.text(name));
    }
}

ExitCode emit_document(Options& options, const std::function<std::string()>& make) {
    options.set_fallback("output", "-");
    prepare_outputs(options);
    write_file(options.text("output"), make());
    return exit_yes;
}

void print(std::string_view text) { write_file("-", printable(text)); }

void tell(const Options& options, std::string_view text) {
    if (std::any_of(file_outputs().begin(), file_outputs().end(),
                    [&](const auto& name) { return options.text(name) == "-"; })) {
        note(trim(text));
    } else {
        print(text);
    }
}

void emit_rows(const Options& options, const Names& columns, const Rows& rows, const Names& shown) {
    if (options.has("output")) return write_file(options.text("output"), to_csv(columns, rows));
    tell(options, to_text_table(shown, rows));
}

bool would_replace_a_file(const Options& options) {
    return !is_stream(options.text("output")) && file_exists(options.text("output"));
}

void write_gate_files(const Options& options, const GateReport& report) {
    using Writer = std::string (*)(const GateReport&);
    for (const auto& [name, writer] : std::array<std::pair<const char*, Writer>, 3>{
             {{"junit", to_junit}, {"markdown", to_markdown}, {"json", to_json}}}) {
        if (options.has(name)) write_file(options.text(name), writer(report));
    }
}

ExitCode emit_gate(const Options& options, const GateReport& report) {
    tell(options, to_text(report));
    write_gate_files(options, report);
    return report.failures() == 0 ? exit_yes : exit_no;
}

}  // namespace mts

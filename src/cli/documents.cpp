// The commands that make one document of result files, and have no option but where to put it.
#include "cli/output.hpp"
#include "report/export.hpp"
#include "report/page.hpp"
#include "tables/parts.hpp"

namespace mts {

Command document_command(const char* name, const char* summary, const char* operands,
                         std::size_t max_operands, std::string (*make)(const Names&)) {
    return {name,
            summary,
            {{"output", "FILE", "Where to write it [standard output]", 'o'}},
            steps(std::mem_fn(&Options::files),
                  [=](const Names& files, const Outputs& outputs) {
                      return emit_document(outputs, make(files));
                  }),
            operands,
            1,
            max_operands};
}

Command merge_command() {
    return document_command("merge", "Join shards into the file that one run would have written", "FILE...",
                            100'000, merge_files);
}

Command report_command() {
    return document_command(
        "report", "Write one self-contained HTML page from results of measure, scan, cost and artifacts",
        "FILE...", 100, report_page);
}

Command export_command() {
    return document_command("export", "Print a result file as JSON, however a spreadsheet saved it", "FILE",
                            1, [](const Names& files) { return export_results(files.front()); });
}

}  // namespace mts

#include "report/page.hpp"

#include "cli/output.hpp"

namespace mts {

Command report_command() {
    return document_command(
        "report", "Write one self-contained HTML page from results of measure, scan, cost and artifacts",
        "FILE...", 100, [](Options& options, const Outputs& outputs) {
            return emit_document(outputs, [&] { return report_page(options.files); });
        });
}

}  // namespace mts

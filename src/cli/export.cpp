#include "report/export.hpp"

#include "cli/output.hpp"

namespace mts {

Command export_command() {
    return document_command("export", "Print a result file as JSON, however a spreadsheet saved it", "FILE",
                            1, [](Options& options, const Outputs& outputs) {
                                return emit_document(outputs,
                                                     [&] { return export_results(options.files.front()); });
                            });
}

}  // namespace mts

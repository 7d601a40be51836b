#include "report/export.hpp"

#include "cli/output.hpp"

namespace mts {

Command export_command() {
    return document_command("export", "Print a result file as JSON, however a spreadsheet saved it", "FILE",
                            1, [](Options& options) {
                                return emit_document(options,
                                                     [&] { return export_results(options.files.front()); });
                            });
}

}  // namespace mts

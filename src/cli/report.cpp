#include "report/page.hpp"

#include "cli/output.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"
#include "tables/reader.hpp"

namespace mts {

Command report_command() {
    return document_command(
        "report", "Write one self-contained HTML page from results of measure, scan, cost and artifacts",
        "FILE...", 100, [](Options& options) {
            // The page takes in the pictures that its results name, and those are all PNG.
            const std::string output = options.text("output");
            if (options.has("output") && !is_stream(output) && file_exists(output) && !is_folder(output) &&
                read_file(output, max_result_bytes).starts_with("\x89PNG"))
                throw InputError("--output would overwrite the picture {}", output);
            return emit_document(options, [&] { return report_page(options.files); });
        });
}

}  // namespace mts

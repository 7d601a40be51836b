#include "cli/output.hpp"
#include "tables/parts.hpp"

namespace mts {

Command merge_command() {
    return document_command("merge", "Join shards into the file that one run would have written", "FILE...",
                            100'000, [](Options& options, const Outputs& outputs) {
                                return emit_document(outputs, [&] { return merge_files(options.files); });
                            });
}

}  // namespace mts

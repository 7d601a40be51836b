#include "cli/common.hpp"
#include "platform/files.hpp"
#include "results/parts.hpp"

namespace mts {

Command merge_command() {
    return {"merge",
            "Join shards into the file that one run would have written",
            {{"output", "FILE", "The merged CSV [standard output]", 'o'}},
            [](Options& options) {
                options.set_fallback("output", "-");
                prepare_outputs(options);
                write_file(options.text("output"), merge_files(options.files));
                return exit_yes;
            },
            "FILE...",
            1,
            100'000};
}

}  // namespace mts

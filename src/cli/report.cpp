#include "results/report.hpp"

#include "cli/common.hpp"
#include "platform/files.hpp"

namespace mts {

Command report_command() {
    return {"report",
            "Write one self-contained HTML page from results of measure, cost and artifacts",
            {{"output", "FILE", "The page [standard output]", 'o'}},
            [](Options& options) {
                options.set_fallback("output", "-");
                prepare_outputs(options);
                write_file(options.text("output"), report_page(options.files));
                return exit_yes;
            },
            "FILE...",
            1,
            100};
}

}  // namespace mts

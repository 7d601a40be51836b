#include "settings/explain.hpp"

#include "cli/inputs.hpp"
#include "cli/output.hpp"
#include "core/log.hpp"

namespace mts {
namespace {

ExitCode run_explain(Options& options) {
    const ClipRange clip_range = options.get("clip-range", ClipRange::auto_, parse_enum<ClipRange>);
    return emit_document(options, [&] {
        const std::string given = join(options.files, ", ");
        if (given.empty() && input_is_terminal())
            note("Paste the matrix, and end with Ctrl-D (Ctrl-Z and Enter on Windows).");
        const std::string text = matrix_text(given.empty() || given == "-" ? "@-" : given, "");
        const Explanation explanation = explain_matrix(read_matrix_text(text), clip_range);
        for (const std::string& doubt : explanation.doubts) note(doubt);
        return explanation.config;
    });
}

}  // namespace

Command explain_command() {
    return {"explain",
            "Turn a pasted projection matrix into a config. Needs no GPU",
            {{"output", "FILE", "Where to write the config [standard output]", 'o'},
             {"clip-range", "NAME",
              "zero-to-one or negative-one-to-one [what the matrix's convention usually has]"}},
            run_explain,
            "[TEXT|@FILE]",
            0,
            100'000};
}

}  // namespace mts

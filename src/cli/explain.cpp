#include "settings/explain.hpp"

#include "cli/inputs.hpp"
#include "cli/output.hpp"
#include "core/log.hpp"
#include "platform/paths.hpp"
#include "report/own_files.hpp"
#include "settings/engine.hpp"

namespace mts {
namespace {

ExitCode run_explain(Options& options, const Outputs& outputs) {
    const ClipRange clip_range = options.get("clip-range", ClipRange::auto_, parse_enum<ClipRange>);
    return emit_document(outputs, [&] {
        const std::string given = join(options.files, ", ");
        if (given.empty() && input_is_terminal())
            note("Paste the matrix, and end with Ctrl-D (Ctrl-Z and Enter on Windows).");
        const std::string text = matrix_text(given.empty() || given == "-" ? "@-" : given, "");
        const auto which =
            options.has("which") ? std::optional(options.integer("which", 1, 1, 10'000)) : std::nullopt;
        if (const std::string engine = engine_that_printed(text); !engine.empty() && !options.has("engine")) {
            options.set_fallback("engine", engine);
            read_engine_file(options, config_keys());
        }
        const PrintedMatrix printed = read_matrix_text(text, which);
        const Explanation explanation = explain_matrix(printed, clip_range, lower(options.text("engine")));
        if (const auto own = printed.projection();
            own && !own->reversed() && options.engine_code.contains("remark-unless-reversed"))
            note(options.engine_code.at("remark-unless-reversed"));
        for (const std::string& doubt : explanation.doubts) note(doubt);
        return outputs.output.empty() || is_stream(outputs.output) ? explanation.config
                                                                   : sealed_config(explanation.config);
    });
}

}  // namespace

Command explain_command() {
    return {"explain",
            "Turn a pasted projection matrix into a config. Needs no GPU",
            {{"output", "FILE", "Where to write the config [standard output]", 'o'},
             {"clip-range", "NAME", "zero-to-one or negative-one-to-one [the one that gives round planes]"},
             {"which", "N", "If the text holds several matrices, the one to explain"},
             engine_option()},
            run_explain,
            "[TEXT|@FILE]",
            0,
            100'000};
}

}  // namespace mts

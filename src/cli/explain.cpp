#include "options/explain.hpp"

#include "cli/output.hpp"
#include "options/sources.hpp"
#include "platform/files.hpp"
#include "platform/system.hpp"
#include "report/own_files.hpp"

namespace mts {
namespace {

struct ExplainRequest {
    PrintedMatrix matrix;
    ClipRange clip_range;
    std::string engine_name;  // may be empty
    Engine engine;
};

ExplainRequest read_explain(const Options& options) {
    const ClipRange clip_range = options.get("clip-range", ClipRange::auto_, parse_enum<ClipRange>);
    const auto which =
        options.maybe("which", [](std::string_view text) { return parse_integer(text, 1, 10'000); });
    const std::string given = join(options.files, ", ");
    if (given.empty() && input_is_terminal())
        note("Paste the matrix, and end with Ctrl-D (Ctrl-Z and Enter on Windows).");
    const std::string text = matrix_text(given.empty() || given == "-" ? "@-" : given, "");
    const std::string name =
        options.has("engine") ? lower(options.text("engine")) : engine_that_printed(text);
    return {read_matrix_text(text, which), clip_range, name,
            name.empty() ? Engine{} : read_engine_file({name, "--engine", Source::flag}).engine};
}

ExitCode run_explain(const ExplainRequest& request, const Outputs& outputs) {
    const auto& [matrix, clip_range, engine_name, engine] = request;
    const auto [config, doubts] = explain_matrix(matrix, clip_range, engine_name);
    if (const auto own = matrix.projection(); own && !own->reversed() && engine.can("remark-unless-reversed"))
        note(engine.lines("remark-unless-reversed"));
    for (const std::string& doubt : doubts) note(doubt);
    return emit_document(
        outputs, outputs.output.empty() || is_stream(outputs.output) ? config : sealed_config(config));
}

}  // namespace

Command explain_command() {
    return {"explain",
            "Turn a pasted projection matrix into a config. Needs no GPU",
            {{"output", "FILE", "Where to write the config [standard output]", 'o'},
             {"clip-range", "NAME", "zero-to-one or negative-one-to-one [the one that gives round planes]"},
             {"which", "N", "If the text holds several matrices, the one to explain"},
             engine_option()},
            steps(read_explain, run_explain),
            "[TEXT|@FILE]",
            0,
            100'000};
}

}  // namespace mts

#include "cli/output.hpp"
#include "inspect/artifacts.hpp"
#include "options/config.hpp"

namespace mts {
namespace {

ExitCode run_list(const std::vector<Formula>& formulas, const Outputs& outputs) {
    Rows rows;
    const auto add = [&](const char* kind, const std::string& name, const std::string& summary) {
        rows.push_back({{"kind", kind}, {"name", name}, {"summary", summary}});
    };
    for (const Technique& technique : builtin_techniques())
        add("technique", technique.name, technique.summary);
    for (const Formula& formula : formulas) add("technique", formula.name, formula.glsl.text);
    for (const Format& format : formats()) {
        add("format", format.name,
            fmt::format("{}{}, {} bytes a sample", format.storage().text(),
                        format.stencil ? " with stencil" : "", format.bytes));
    }
    for (const std::string& name : preset_names()) add("preset", name, preset_summary(name));
    for (const ArtifactScene& scene : artifact_scenes()) add("scene", scene.name, scene.summary);
    emit_rows(outputs, {"kind", "name", "summary"}, rows, {"kind", "name", "summary"});
    return exit_yes;
}

}  // namespace

Command list_command() {
    return {"list", "List the techniques, formats, presets and artifact scenes",
            all_of({{output_option()}, setting_options({})}),
            steps(std::mem_fn(&Options::formulas), run_list)};
}

}  // namespace mts

#include "cli/common.hpp"

#include <algorithm>

#include "core/log.hpp"
#include "platform/files.hpp"
#include "platform/system.hpp"
#include "results/csv_writer.hpp"
#include "results/text_table.hpp"
#include "settings/config.hpp"
#include "study/point.hpp"
#include "study/probe.hpp"

namespace mts {
namespace {

constexpr int max_jobs = 256;
bool none_supported(const Records& rows) {
    return !rows.empty() && std::all_of(rows.begin(), rows.end(), [](const Record& row) {
        return cell(row, "status") == "unsupported";
    });
}

}  // namespace

const Names& file_outputs() {
    static const Names names = {"output", "junit", "markdown", "json", "png"};
    return names;
}

void default_to_paper(Options& options) {
    Options paper;
    read_config(paper, preset_text("paper"), "preset paper", Source::fallback, config_keys());
    options.set_fallback("format", paper.text("format"));
    if (options.has("technique") || options.has("vertex-depth") || options.has("fragment-depth")) return;
    for (const char* key : {"technique", "k", "layers"}) options.set_fallback(key, paper.text(key));
}

DeviceRequest device_request(const Options& options, Api api) {
    return {static_cast<ContextKind>(options.choice("context", {"auto", "egl", "glfw"})),
            options.text("device"),
            options.is_on("require-hardware"),
            api == Api::gles,
            {options.integer("jobs", std::min(available_cores(), max_jobs), 1, max_jobs),
             options.number("timeout", 60, 0.5, 86400)}};
}

void prepare_outputs(const Options& options) {
    if (options.has("snapshots")) make_folder(options.text("snapshots"));
    for (const std::string& name : file_outputs()) {
        if (options.has(name)) require_writable(options.text(name));
    }
}

Lab prepare(const Options& options, const std::vector<Setup>& setups) {
    const DeviceRequest request = device_request(options, setups.front().api);
    prepare_outputs(options);
    Lab lab = Lab::choose(request);
    const Record& device = lab.identity();
    note(fmt::format("Device: {}; {}; through {}", cell(device, "renderer"), cell(device, "driver"),
                     cell(device, "context")));
    if (lab.is_software()) note("This is a software renderer: its figures are not a GPU's.");
    lab.diagnose_formulas(setups);
    return lab;
}

ExitCode emit_document(Options& options, const std::function<std::string()>& make) {
    options.set_fallback("output", "-");
    prepare_outputs(options);
    write_file(options.text("output"), make());
    return exit_yes;
}

void print(std::string_view text) { write_file("-", printable(text)); }

void tell(const Options& options, std::string_view text) {
    if (std::any_of(file_outputs().begin(), file_outputs().end(),
                    [&](const auto& name) { return options.text(name) == "-"; })) {
        note(trim(text));
    } else {
        print(text);
    }
}

void emit(const Options& options, const Names& columns, const Records& rows, const Names& shown) {
    if (options.has("output")) return write_file(options.text("output"), to_csv(columns, rows));
    Records table;
    for (const Record& row : rows) {
        Record& line = table.emplace_back();
        for (const std::string& column : shown)
            line[column] = column == "technique" ? row_label(row) : cell(row, column);
    }
    tell(options, to_text_table(shown, table));
}

void emit_measured(const Options& options, const Names& columns, const Records& rows, const Names& shown) {
    const std::string output = options.text("output");
    if (!none_supported(rows) || is_stream(output) || !file_exists(output))
        emit(options, columns, rows, shown);
    require_some_supported(rows);
}

void require_some_supported(const Records& rows) {
    if (none_supported(rows))
        throw EnvironmentError(
            "nothing that was asked for is supported: {}. `mts devices` shows what each device can do",
            cell(rows.front(), "reason"));
}

void warn_of_surprises(const Records& rows) {
    Names warnings;
    for (const Record& row : rows) {
        const Format& format = find_format(cell(row, "format"));
        const std::string& storage = cell(row, "storage");
        if (!storage.empty() && storage != describe_storage(format.bits, format.floating))
            add_once(warnings, fmt::format("{} is really {} on this device", format.name, storage));
        if (cell(row, "precision") == "mediump" && !cell(row, "shader_bits").empty()) {
            add_once(
                warnings,
                fmt::format(
                    "mediump has {} bits after the point on this device; float32 has 23 and float16 has 10",
                    cell(row, "shader_bits")));
        }
        const double kernel = try_number(cell(row, "kernel")).value_or(0);
        if (try_number(cell(row, "pixels")).value_or(kernel * kernel) < kernel * kernel) {
            add_once(
                warnings,
                fmt::format("at this tilt the horizon is close, so only {} pixels of the kernel are judged",
                            cell(row, "pixels")));
        }
        if (cell(row, "reason").find(disagreement) != std::string::npos) {
            add_once(warnings,
                     "occlusion queries and readback disagreed; the rows say where, and hold readback's "
                     "result. Prefer --method readback on this driver");
        }
    }
    for (const std::string& warning : warnings) warn(warning);
}

ExitCode emit_gate(const Options& options, const GateReport& report) {
    tell(options, to_text(report));
    if (options.has("junit")) write_file(options.text("junit"), to_junit(report));
    if (options.has("markdown")) write_file(options.text("markdown"), to_markdown(report));
    if (options.has("json")) write_file(options.text("json"), to_json(report));
    return report.failures() == 0 ? exit_yes : exit_no;
}

void save_snapshots(const Options& options, const Lab& lab, const std::vector<Replay>& replays) {
    if (!options.has("snapshots")) return;
    lab.gather(replays.size(), [&](Gpu& gpu, std::size_t index) {
        save_snapshot(gpu, replays[index], options.text("snapshots"));
        return Records{};
    });
}

}  // namespace mts

#include "cli/bench.hpp"
#include "report/markup.hpp"
#include "runner/tasks.hpp"

namespace mts {
namespace {

std::string describe(const FoundDevice& device, const std::vector<FormatSurvey>& surveys) {
    const DeviceInfo& info = device.info;
    const auto yes_no = [](bool value) { return to_text(to_cell(value)); };
    std::string text = fmt::format("Device {}: {} ({}), through {}\n", device.number, info.renderer,
                                   info.software ? "a software renderer, not a GPU" : "hardware",
                                   name_of(device.address.kind));
    text += fmt::format(
        "{}; {}\nclip control: {}; conservative depth: {}; samples: up to {}; viewport: up to {}\n",
        info.vendor, info.driver, yes_no(info.clip_control), yes_no(info.conservative_depth),
        info.max_samples, info.max_viewport);
    const FormatSurvey& first = surveys.front();
    text += fmt::format("measured bits after the point in shaders: highp {}", first.highp_bits);
    if (first.mediump_bits) text += fmt::format(", mediump {}", *first.mediump_bits);
    text += first.snapping_bits
                ? fmt::format("\nmeasured snapping: depth follows vertices snapped to {} bits of a pixel",
                              *first.snapping_bits)
                : "\nmeasured snapping: depth does not follow snapped vertices, as a GPU's does; "
                  "--subpixel-bits adds that";
    return text + "\n\n" +
           to_text_table({"format", "asked", "storage", "offset_unit", "offset_unit_steps", "reason"},
                         to_rows(surveys));
}

DeviceRequest read_devices(const Options& options) {
    return read_device(options, options.get("api", Api::gl, parse_enum<Api>));
}

ExitCode run_devices(const DeviceRequest& request, const Outputs& outputs) {
    std::vector<SurveyTask> tasks;
    for (const Format& format : formats()) tasks.push_back({format.name});
    Rows rows;
    Names texts;
    for (const Runner& runner : Runner::find_all(request)) {
        const FoundDevice& device = runner.device();
        const std::vector<FormatSurvey> surveys = runner.serial().gather(tasks);
        for (const FormatSurvey& survey : surveys) {
            Row& row = rows.emplace_back(to_row(survey));
            row.merge(to_row(device.info));
            row.insert({{"device", to_cell(device.number)}, {"context", to_cell(device.address.kind)}});
        }
        texts.push_back(describe(device, surveys));
    }
    Names columns = split(
        "device context renderer vendor driver software clip_control conservative_depth max_samples "
        "max_viewport",
        ' ');
    for (const std::string& column : own_columns<FormatSurvey>()) columns.push_back(column);
    if (!outputs.output.empty()) {
        emit_rows(outputs, columns, rows, {});
    } else {
        print(join(texts, "\n"));
    }
    return exit_yes;
}

}  // namespace

Command devices_command() {
    return {
        "devices", "List the devices, and measure what their depth buffers really are",
        all_of(
            {{output_option(), {"api", "NAME", "gl or gles [gl]"}}, setting_options({}), device_options()}),
        steps(read_devices, run_devices)};
}

}  // namespace mts

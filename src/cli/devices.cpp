#include "cli/common.hpp"
#include "results/text_table.hpp"
#include "study/survey.hpp"

namespace mts {
namespace {

std::string describe(const Lab& lab, const Records& rows) {
    const Record& device = rows.front();
    std::string text = fmt::format(
        "Device {}: {} ({}), through {}\n", cell(device, "device"), cell(device, "renderer"),
        lab.is_software() ? "a software renderer, not a GPU" : "hardware", cell(device, "context"));
    text += fmt::format(
        "{}; {}\nclip control: {}; conservative depth: {}; samples: up to {}; viewport: up to {}\n",
        cell(device, "vendor"), cell(device, "driver"), cell(device, "clip_control"),
        cell(device, "conservative_depth"), cell(device, "max_samples"), cell(device, "max_viewport"));
    text += "measured bits after the point in shaders: highp " + cell(device, "highp_bits");
    if (!cell(device, "mediump_bits").empty()) text += ", mediump " + cell(device, "mediump_bits");
    return text + "\n\n" +
           to_text_table({"format", "asked", "storage", "offset_unit", "offset_unit_steps", "reason"}, rows);
}

ExitCode run(Options& options) {
    const DeviceRequest request =
        device_request(options, static_cast<Api>(options.choice("api", {"gl", "gles"})));
    prepare_outputs(options);
    Records all;
    Names texts;
    for (const Lab& lab : Lab::find_all(request)) {
        const Records rows = survey_formats(lab);
        all.insert(all.end(), rows.begin(), rows.end());
        texts.push_back(describe(lab, rows));
    }
    if (options.has("output")) {
        emit(options,
             {"device",
              "context",
              "renderer",
              "vendor",
              "driver",
              "software",
              "clip_control",
              "conservative_depth",
              "max_samples",
              "max_viewport",
              "highp_bits",
              "mediump_bits",
              "format",
              "status",
              "asked",
              "storage",
              "offset_unit",
              "offset_unit_steps",
              "bytes_per_sample",
              "reason"},
             all, {});
    } else {
        print(join(texts, "\n"));
    }
    return exit_yes;
}

}  // namespace

Command devices_command() {
    return {"devices", "List the devices, and measure what their depth buffers really are",
            all_of({{output_option(), {"api", "NAME", "gl or gles [gl]"}}, device_options()}), run};
}

}  // namespace mts

#include "study/probe.hpp"

#include "cli/common.hpp"
#include "platform/files.hpp"
#include "results/columns.hpp"
#include "settings/sweep.hpp"

namespace mts {
namespace {

std::string describe(const Record& row, const Setup& setup, double distance, double asked_gap) {
    const std::string& gap = cell(row, "gap");
    std::string text =
        fmt::format("{}: {}, with a gap of {}{}\n", cell(row, "verdict"), point_label(setup, distance), gap,
                    gap == exact(asked_gap) ? "" : fmt::format(" (what float32 makes of {})", asked_gap));
    text += fmt::format("{} of {} poses fight: {} ties and {} inversions", cell(row, "fighting_poses"),
                        setup.poses, cell(row, "ties"), cell(row, "inversions"));
    if (cell(row, "verdict") == "fight")
        text += fmt::format("; worst is pose {}, with {} of {} pixels", cell(row, "fight_pose"),
                            cell(row, "worst_pixels"), cell(row, "pixels"));
    return text + "\n" + (cell(row, "reason").empty() ? "" : cell(row, "reason") + "\n");
}

ExitCode run(Options& options) {
    const Setup setup = single_setup(options);
    const double distance = options.required("distance").parse(parse_positive);
    const double gap = options.required("gap").parse(parse_gap);
    require_planes_fit(setup, distance, gap);
    // A worker writes the picture, and its standard output is not the user's.
    if (is_stream(options.text("png"))) throw InputError("--png needs a file");
    const Lab lab = prepare(options, {setup});
    Records rows = lab.gather(1, [&](Gpu& gpu, std::size_t) {
        return Records{probe(gpu, setup, distance, gap, options.text("png"))};
    });
    lab.sign(rows.front());
    if (options.has("output")) emit(options, probe_table().header(), rows, {});
    tell(options, describe(rows.front(), setup, distance, gap));
    return cell(rows.front(), "verdict") == "clean" ? exit_yes : exit_no;
}

}  // namespace

Command probe_command() {
    return {"probe", "Does exactly this pair of planes fight? By readback, over all poses",
            all_of({{{"distance", "Z", "Distance of the white plane"},
                     {"gap", "S", "How far behind it the black plane is"},
                     {"png", "FILE", "Save the pose that fights most"},
                     output_option()},
                    setting_options(),
                    device_options()}),
            run};
}

}  // namespace mts

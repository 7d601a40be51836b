#include "scan/scan.hpp"

#include <algorithm>

#include "advice/check.hpp"
#include "cli/common.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "core/log.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"
#include "report/markup.hpp"
#include "report/png.hpp"
#include "settings/camera_options.hpp"
#include "settings/sweep.hpp"

namespace mts {
namespace {

// With more rows than this, people are shown only those that need them.
constexpr std::size_t max_passes_shown = 10;

bool names_a_camera(const Options& options) {
    return std::ranges::any_of(Names{"preset", "near", "far", "fov", "ortho", "projection"},
                               [&](const std::string& name) { return options.has(name); });
}

// Says where the camera came from, unless that is the user.
std::optional<std::string> adopt_camera(Options& options, const Model& model) {
    if (names_a_camera(options)) return std::nullopt;
    if (model.camera.empty())
        return "The model has no camera, and none was named; try --preset, or --near and --far.";
    for (const auto& [name, text] : model.camera) {
        // The user's technique may need a far plane.
        if (text == "inf" && options.has("technique")) continue;
        options.set(name, {text, "the model's camera", Source::fallback});
    }
    return "The camera is the model's own.";
}

std::vector<bool> ignored_parts(const Options& options, const Names& parts) {
    std::vector<bool> ignored(parts.size());
    const std::string list = options.text("ignore-part");
    const auto ignore = [&](const std::string& pattern) {
        bool any = false;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            if (matches_pattern(parts[i], pattern)) ignored[i] = any = true;
        }
        return any;
    };
    const Names items = list.empty() ? Names{} : split(list, ',');
    for (std::size_t first = 0; first < items.size(); ++first) {
        // A name may hold commas itself, so the longest run of items that is a part's name comes first.
        const auto run_to = [&](std::size_t last) { return join({&items[first], &items[last] + 1}, ","); };
        std::size_t last = std::min(first + 8, items.size() - 1);
        while (last > first && !ignore(run_to(last)) && !ignore(replace_all(run_to(last), ",", ", "))) --last;
        if (last == first && !ignore(items[first]))
            warn(fmt::format("--ignore-part: no part is named '{}'", excerpt(items[first])));
        first = last;
    }
    return ignored;
}

std::string model_words(const Options& options) {
    const std::string& path = options.files.front();
    std::string words = shell_quote(path.starts_with('-') ? path_from(".", path) : path);
    for (const char* name : {"allow-outside-files", "double-sided", "include-hidden"}) {
        if (options.is_on(name)) words += fmt::format(" --{}", name);
    }
    if (options.has("ignore-part"))
        words += fmt::format(" --ignore-part={}", shell_quote(options.text("ignore-part")));
    return words;
}

// Returns its path from the result's folder.
std::string save_picture(const Options& options, const std::string& label, const Image& picture) {
    const std::string name =
        safe_file_name(fmt::format("{} {}", name_in_folder(options.files.front()), label));
    const std::string path = path_from(options.text("snapshots"), name + ".png");
    write_png(path, picture);
    return path_between(is_stream(options.text("output")) ? "" : folder_of(options.text("output")), path);
}

ExitCode replay(const Options& options, const World& world, const Setup& setup) {
    const FightNumbers fight = options.required("replay").parse(FightNumbers::parse);
    const View view{options.required("distance").parse(parse_number), own_gap, fight.pose};
    if (std::max(fight.front, fight.back) >= world.triangles().size())
        throw InputError("--replay: the model has only {} triangles; has it changed?",
                         world.triangles().size());
    const FacesReplay replayed =
        prepare(options, {setup})
            .run_one(FacesReplayTask{
                setup, {world.face(fight.front), world.face(fight.back), fight.behind}, view, {}, {}});
    if (options.has("snapshots")) save_picture(options, "replay " + fight.text(), replayed.picture);
    const Names& names = world.model().parts;
    print(fmt::format(
        "{}: {}, at {}\n", replayed.fights ? "fight" : "clean",
        pair_name(names[world.piece_of(fight.front).part], names[world.piece_of(fight.back).part]),
        brief(view.distance)));
    return replayed.fights ? exit_no : exit_yes;
}

GateReport gate_report(const std::vector<ScannedPair>& rows, const Names& notes, double distance) {
    GateReport report{"scan", "", notes};
    for (const ScannedPair& row : rows) {
        GateCase& item = report.cases.emplace_back(gate_case(row));
        item.figures = only(to_row(row), {"front", "back", "gap", "area", "verdict", "status", "cure",
                                          "warning", "measured_on", "at", "picture"});
        item.figures.insert({{"safe_to", to_cell(row.safe_to)}, {"fights_from", to_cell(row.fights_from)}});
        item.only_for_machines = rows.size() > max_passes_shown && !row.fails() && row.warning.empty();
    }
    report.headline = rows.empty() ? fmt::format("No pair of parts can fight up to {}.", distance)
                                   : fmt::format("{} of {} pairs are not safe up to {}.", report.failures(),
                                                 rows.size(), distance);
    return report;
}

ExitCode run_scan(Options& options) {
    options.set("geometry", {"surfaces", "scan", Source::flag});
    if (names_a_camera(options)) single_setup(options);  // so that a mistake does not wait for the model
    prepare_outputs(options);
    const std::string& path = options.files.front();
    Model model = read_model_apart({path, options.is_on("allow-outside-files")},
                                   device_request(options, Api::gl).timeout_seconds);
    const World world = located(path, [&] { return World(std::move(model)); });
    Names notes = world.model().notes;
    if (const auto source = adopt_camera(options, world.model())) notes.push_back(*source);
    Setup setup = single_setup(options);
    if (options.has("replay")) return replay(options, world, setup);

    const auto nearest = options.get("nearest", std::optional<double>(), parse_number);
    const double distance = options.get(
        "distance", default_scan_distance(world, setup, std::max(setup.z_near, nearest.value_or(0))),
        parse_number);
    if (world.farthest_from_origin() > std::abs(distance)) leave_the_origin(options);
    setup = with_worst_planes(single_setup(options), distance);
    const Requirement range{"", distance, 0, nearest};
    validate({range}, setup);
    const PairSearch search{0, ignored_parts(options, world.model().parts), options.is_on("double-sided"),
                            options.is_on("include-hidden")};
    const Runner runner = prepare(options, {setup});
    std::optional<Progress> progress;
    Scan scan(world, runner, {read_question(options, setup, {range}), path, model_words(options), search},
              [&](const char* unit) { return progress.emplace(options, unit).listener(); });
    if (options.has("snapshots"))
        scan.take_pictures([&](const std::string& label, const Image& picture) {
            return save_picture(options, label, picture);
        });

    note_waits(options, runner);
    const DeviceInfo& device = runner.device().info;
    notes.insert(notes.end(), scan.notes().begin(), scan.notes().end());
    notes.push_back(fmt::format("Scanned {} triangles in {} parts, for {}.", world.triangles().size(),
                                world.model().parts.size(), describe_scan(setup)));
    notes.push_back(
        fmt::format("Measured on {}{}.", device.renderer, device.software ? ", a software renderer" : ""));
    const ExitCode code = emit_gate(options, gate_report(scan.rows(), notes, distance));
    if (options.has("output")) emit(options, scan_columns(), scan.rows(), {});
    return code;
}

OptionSpecs view_mix_options() {
    OptionSpecs options = verdict_setting_options();
    std::erase_if(options, [](const OptionSpec& option) {
        return !contains({"tilt", "views", "projection"}, option.name);
    });
    return options;
}

}  // namespace

Command scan_command() {
    return {
        "scan",
        "Which parts of this model fight, from what distance, and what cures them?",
        all_of({{{"distance", "Z",
                  "Every pair must be safe up to here [twice where the whole model fits the view]"},
                 nearest_option(),
                 engine_option(),
                 plane_ratio_option(),
                 {"ignore-part", "LIST", "Accept the pairs of these parts; * and ? are wildcards"},
                 {"double-sided", "", "Your renderer culls no faces, whatever the materials say"},
                 {"include-hidden", "", "Also scan pairs inside closed solids"},
                 {"allow-outside-files", "", "Let the model name files outside its own folder"},
                 {"replay", "FIGHT", "Draw one view again, as a scan printed it"},
                 {"snapshots", "DIR", "Save the model with its failing areas marked, and each fight, as PNG"},
                 {"output", "FILE", "Write CSV; - is standard output", 'o'}},
                gate_options(),
                setting_options({Topic::depth, Topic::view}, {}, GeometryKind::surfaces),
                view_mix_options(),
                device_options()}),
        run_scan,
        "MODEL",
        1,
        1};
}

}  // namespace mts

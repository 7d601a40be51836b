#include "scan/scan.hpp"

#include <algorithm>

#include "advice/assumptions.hpp"
#include "advice/check.hpp"
#include "cli/common.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "cli/read_apart.hpp"
#include "cli/unfinished_scan.hpp"
#include "core/log.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"
#include "report/markup.hpp"
#include "report/png.hpp"
#include "scan/plan.hpp"
#include "scan_report/close_up.hpp"
#include "scan_report/face_replay.hpp"
#include "scan_report/pictures.hpp"
#include "settings/camera_options.hpp"
#include "settings/sweep.hpp"

namespace mts {
namespace {

constexpr std::size_t max_models = 10'000;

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

// Adds the items of the list that match no part to `unmatched`.
std::vector<bool> ignored_parts(const Options& options, const Model& model, Names& unmatched) {
    const Names& parts = model.parts;
    std::vector<bool> ignored(parts.size());
    const std::string list = options.text("ignore-part");
    const auto ignore = [&](const std::string& pattern) {
        std::set<std::string> by_alias;
        for (const auto& [alias, part] : model.aliases) {
            if (matches_pattern(alias, pattern)) by_alias.insert(part);
        }
        bool any = false;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            if (matches_pattern(parts[i], pattern) || by_alias.contains(parts[i])) ignored[i] = any = true;
        }
        return any;
    };
    const Names items = list.empty() ? Names{} : split(list, ',');
    for (std::size_t first = 0; first < items.size(); ++first) {
        // A name may hold commas itself, so the longest run of items that is a part's name comes first.
        const auto run_to = [&](std::size_t last) { return join({&items[first], &items[last] + 1}, ","); };
        std::size_t last = std::min(first + 8, items.size() - 1);
        while (last > first && !ignore(run_to(last)) && !ignore(replace_all(run_to(last), ",", ", "))) --last;
        if (last == first && !ignore(items[first])) add_once(unmatched, items[first]);
        first = last;
    }
    return ignored;
}

std::string model_words(const Options& options, const std::string& path) {
    std::string words = shell_quote(path.starts_with('-') ? path_from(".", path) : path);
    for (const char* name : {"allow-outside-files", "double-sided", "include-hidden"}) {
        if (options.is_on(name)) words += fmt::format(" --{}", name);
    }
    for (const char* name : {"ignore-part", "ground"}) {
        if (options.has(name)) words += fmt::format(" --{}={}", name, shell_quote(options.text(name)));
    }
    return words;
}

std::string rule_words(const Options& options) {
    if (options.is_on("strict")) return " --strict";
    return options.has("min-pixels")
               ? fmt::format(" --min-pixels {}", shell_quote(options.text("min-pixels")))
               : "";
}

// Returns its path from the result's folder.
std::string save_picture(const Options& options, const std::string& model, const std::string& label,
                         const Image& picture) {
    // The fingerprint keeps apart models of one name in different folders.
    const bool has_namesake = std::ranges::any_of(options.files, [&](const std::string& other) {
        return other != model &&
               safe_file_name(lower(name_in_folder(other))) == safe_file_name(lower(name_in_folder(model)));
    });
    const std::string name = safe_file_name(
        fmt::format("{}{} {}", name_in_folder(model), has_namesake ? fingerprint(model) : "", label));
    const std::string path = path_from(options.text("snapshots"), name + ".png");
    write_png(path, picture);
    return path_between(is_stream(options.text("output")) ? "" : folder_of(options.text("output")), path);
}

World read_world(const Options& options, const std::string& path) {
    const auto ground = options.get("ground", std::optional<double>(), parse_number);
    Model model = read_model_apart({path, options.is_on("allow-outside-files")},
                                   device_request(options, Api::gl).timeout_seconds);
    return located(path, [&] {
        return ground ? World(with_ground(World(std::move(model)), *ground)) : World(std::move(model));
    });
}

// A model, with the user's options as they apply to it.
struct ModelFile {
    ModelFile(Options given, std::string model_path)
        : options(std::move(given)),
          path(std::move(model_path)),
          world(read_world(options, path)),
          notes(world.model().notes) {
        if (const auto source = adopt_camera(options, world.model())) notes.push_back({*source});
        setup = single_setup(options);
        search = {0, ignored_parts(options, world.model(), unmatched), options.is_on("double-sided"),
                  options.is_on("include-hidden")};
    }

    // Also fits the set-up to it.
    Requirement settle_range() {
        const auto nearest = options.get("nearest", std::optional<double>(), parse_number);
        const double distance = options.get(
            "distance", default_scan_distance(world, setup, std::max(setup.z_near, nearest.value_or(0))),
            parse_number);
        if (world.farthest_from_origin() > std::abs(distance)) leave_the_origin(options);
        setup = with_worst_planes(single_setup(options), distance);
        Requirement range{"", distance, 0, nearest};
        validate({range}, setup);
        return range;
    }

    Options options;
    std::string path;
    World world;
    Notes notes;
    Setup setup;
    PairSearch search;
    Names unmatched;  // of --ignore-part
};

ExitCode replay_faces(const ModelFile& file) {
    const World& world = file.world;
    const FightNumbers fight = file.options.required("replay").parse(FightNumbers::parse);
    const View view{file.options.required("distance").parse(parse_number), own_gap, fight.pose};
    if (std::max(fight.front, fight.back) >= world.triangles().size())
        throw InputError("--replay: the model has only {} triangles; has it changed?",
                         world.triangles().size());
    const FacesReplay replayed =
        prepare(file.options, {file.setup})
            .run_one(
                FacesReplayTask{file.setup,
                                faces_of(world, {fight.front, fight.back, fight.behind, false, 0, 0, 0, {}}),
                                view,
                                {},
                                {}});
    if (file.options.has("snapshots"))
        save_picture(file.options, file.path, "replay " + fight.text(), replayed.picture);
    const Names& names = world.model().parts;
    print(fmt::format(
        "{}: {}, at {}\n", replayed.fights ? "fight" : "clean",
        pair_name(names[world.piece_of(fight.front).part], names[world.piece_of(fight.back).part]),
        brief(view.distance)));
    return replayed.fights ? exit_no : exit_yes;
}

ExitCode replay_view(ModelFile& file, const PairInView& pair) {
    const Names& names = file.world.model().parts;
    if (std::max(pair.front, pair.back) >= names.size())
        throw InputError("--replay: the model has only {} parts; has it changed?", names.size());
    const Requirement range = file.settle_range();
    const CloseUp replayed =
        prepare(file.options, {file.setup})
            .run_one(CloseUpTask{
                file.world.model(), drawing_of(file.world, file.setup, range, file.search), {pair}})
            .front();
    if (file.options.has("snapshots"))
        save_picture(file.options, file.path, "replay " + fingerprint(pair.text()), replayed.picture);
    print(fmt::format("{}: {}, in {} pixels, seen from {}\n", replayed.pixels > 0 ? "fight" : "clean",
                      pair_name(names[pair.front], names[pair.back]), replayed.pixels,
                      place_text(pair.view.eye())));
    return replayed.pixels > 0 ? exit_no : exit_yes;
}

ExitCode replay(const Options& options) {
    if (options.files.size() > 1) throw InputError("--replay takes one model");
    const auto view = options.required("replay").parse(PairInView::parse);
    ModelFile file(options, options.files.front());
    return view ? replay_view(file, *view) : replay_faces(file);
}

std::optional<int> given_min_pixels(const Options& options) {
    if (!options.has("min-pixels")) return std::nullopt;
    if (options.is_on("strict") && options.required("min-pixels").source == options.required("strict").source)
        throw InputError("--strict fails a pair whatever its pixels, so --min-pixels cannot go with it");
    return options.integer("min-pixels", 1, 0, 1'000'000'000);
}

void say_if_slow(const Options& options, const std::string& work, const char* flag) {
    static bool said = false;
    if (!options.is_on("quiet") && !std::exchange(said, true))
        note(fmt::format("This scan will take minutes, for {}. A smaller {} shortens it.", work, flag));
}

// The first model opens the device.
ScannedModel scan_file(ModelFile& file, std::optional<Runner>& runner) {
    const Options& options = file.options;
    const Requirement range = file.settle_range();
    const Setup& setup = file.setup;
    if (!runner) runner = prepare(options, {setup});
    GlScanRenderer renderer(*runner, file.world, std::bind_front(say_if_slow, std::cref(options)));
    std::optional<Progress> progress;
    const ScanJob job{file.world,
                      read_question(options, setup, {range}),
                      file.search,
                      {given_min_pixels(options).value_or(default_min_pixels(setup.view_size())),
                       options.is_on("strict"), options.is_on("fail-on-warning")},
                      options.has("snapshots"),
                      renderer,
                      [&](const char* unit) { return progress.emplace(options, unit).listener(); }};
    const Scan scan = scan_model(job);
    if (scan.limits.disagreed || std::ranges::any_of(scan.measured.groups, [](const PairGroup& group) {
            return group.result.disagreed;
        }))
        warn_of_disagreement();

    const DeviceInfo& device = runner->device().info;
    const ScanNames names{file.path, model_words(options, file.path), rule_words(options), origin_of(device)};
    ScannedModel scanned{file.path,
                         "",
                         rows_of(job, scan, names),
                         summary_lines(file.world, scan.measured, scan.verdicts),
                         file.notes,
                         range.distance};
    Notes& notes = scanned.notes;
    std::ranges::move(notes_on(job, scan, names), std::back_inserter(notes));
    const auto save = [&](const std::string& label, const Image& picture) {
        return save_picture(options, file.path, label, picture);
    };
    if (job.with_pictures) take_pictures(job, scan, *runner, save, scanned);
    for (const std::string& limit : limits_of_pass(setup, range.nearest)) notes.push_back(warning(limit));
    notes.push_back({describe_scan(file.world, setup)});
    notes.push_back(
        {fmt::format("Measured on {}{}.", device.renderer, device.software ? ", a software renderer" : "")});
    return scanned;
}

ExitCode run_scan(Options& options) {
    options.set("geometry", {"surfaces", "scan", Source::flag});
    // A replay names its grid, unless it was printed when there was none.
    if (!options.has("replay")) default_to_gpu_grid(options);
    // So that a mistake does not wait for the model, or count as a fault of each.
    if (names_a_camera(options)) single_setup(options);
    given_min_pixels(options);
    const bool fails_on_warning = options.is_on("fail-on-warning");
    for (const char* name : {"ground", "distance", "nearest"}) options.get(name, 0.0, parse_number);
    prepare_outputs(options);
    if (options.has("replay")) return replay(options);

    std::optional<Runner> runner;
    std::optional<UnfinishedScan> unfinished;
    if (options.files.size() > 1) unfinished.emplace(options);
    // A crash can say nothing, so it is said now.
    if (unfinished && !options.is_on("quiet")) note(unfinished->where() + ", until all are.");
    const Progress clock(options, "models");
    std::vector<ScannedModel> models;
    std::map<std::string, std::size_t> misses;  // of each item of --ignore-part
    std::size_t read = 0;
    for (const std::string& path : options.files) {
        if (unfinished && !options.is_on("quiet"))
            note(fmt::format("Model {} of {}: {}", models.size() + 1, options.files.size(), path));
        try {
            ModelFile file(options, path);
            if (++read == 1) mark_reports_unfinished(options);
            for (const std::string& item : file.unmatched) ++misses[item];
            models.push_back(scan_file(file, runner));
        } catch (const InputError& error) {
            if (!unfinished) throw;
            models.push_back({path, error.what()});
        } catch (const EnvironmentError& error) {
            if (!unfinished) throw;
            throw EnvironmentError("{}: {}\n{}", path, error.what(), unfinished->where());
        }
        if (unfinished) unfinished->add(models.back().rows);
        const double seconds_left =
            clock.seconds() *
            (static_cast<double>(options.files.size()) / static_cast<double>(models.size()) - 1);
        if (seconds_left > 120) say_if_slow(options, "its models at this pace", "--viewport");
    }
    for (const auto& [item, count] : misses) {
        if (count == read) warn(fmt::format("--ignore-part: no part is named '{}'", excerpt(item)));
    }
    if (runner) note_waits(options, *runner);

    const bool strict = options.is_on("strict");
    GateReport full = full_report(models, strict);
    GateReport shown = short_report(models, strict);
    if (fails_on_warning) fail_on_warnings(models, full, shown);
    const ExitCode code = emit_gate(options, full, shown);
    std::vector<ScannedPair> rows;
    for (ScannedModel& model : models) std::ranges::move(model.rows, std::back_inserter(rows));
    const auto is_scanned = [](const ScannedModel& model) { return model.error.empty(); };
    if (options.has("output") && std::ranges::any_of(models, is_scanned))
        emit(options, scan_columns(), rows, {});
    if (unfinished) unfinished->finish();
    return std::ranges::all_of(models, is_scanned) ? code : exit_bad_input;
}

// The settings that scan takes in the words of check.
OptionSpecs view_mix_options() {
    OptionSpecs options = verdict_setting_options();
    std::erase_if(options, [](const OptionSpec& option) {
        return !contains({"tilt", "views", "projection", "subpixel-bits"}, option.name);
    });
    return options;
}

}  // namespace

Command scan_command() {
    return {
        "scan",
        "Which parts of this model flicker, from what distance, and what cures them?",
        all_of(
            {{{"distance", "Z",
               "The model must be steady up to here [twice where the whole model fits the view]"},
              {"nearest", "Z", "The camera also goes inside, this close to each pair [it stays outside]"},
              {"min-pixels", "N", "A pair fails if this many pixels flicker in one view [300 at 1920x1080]"},
              {"strict", "", "Fail every pair that can fight, whether or not it is seen"},
              {"ground", "Y", "Add the floor that the model will stand on, at this height"},
              fail_on_warning_option(),
              engine_option(),
              plane_ratio_option(),
              {"ignore-part", "LIST", "Accept the pairs of these parts; * and ? are wildcards"},
              {"double-sided", "", "Your renderer culls no faces, whatever the materials say"},
              {"include-hidden", "", "Also scan pairs inside closed solids"},
              {"allow-outside-files", "", "Let the model name files outside its own folder"},
              {"replay", "FIGHT", "Draw one view again, as a scan printed it"},
              {"snapshots", "DIR", "Save the model with its flicker marked, and each fight, as PNG"},
              {"output", "FILE", "Write CSV; - is standard output", 'o'}},
             gate_options(),
             view_mix_options(),
             setting_options({Topic::depth, Topic::view}, {}, GeometryKind::surfaces),
             device_options(),
             {method_option()}}),
        run_scan,
        "MODEL...",
        1,
        max_models};
}

}  // namespace mts

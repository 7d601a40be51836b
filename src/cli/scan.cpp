#include <algorithm>

#include "advice/assumptions.hpp"
#include "advice/experiments.hpp"
#include "cli/common.hpp"
#include "cli/model_file.hpp"
#include "cli/progress.hpp"
#include "cli/unfinished_scan.hpp"
#include "report/gate_formats.hpp"
#include "scan_report/marked_model.hpp"
#include "scan_report/pictures.hpp"
#include "scan_report/plain_words.hpp"
#include "settings/camera_options.hpp"

namespace mts {
namespace {

constexpr std::size_t max_models = 10'000;

void say_if_slow(const Options& options, const std::string& work, const char* flag) {
    static bool said = false;
    if (!options.is_on("quiet") && !std::exchange(said, true))
        note(fmt::format("This scan will take minutes, for {}. A smaller {} shortens it.", work, flag));
}

// Where the user has not said what offset their parts have, they get the weakest that keeps them steady.
Scan scan_with_offset_parts(ScanJob& job) {
    const std::vector<Fix> offsets = offsets_to_try(job.question);
    if (offsets.empty())
        throw InputError("--offset-part: this engine or depth technique has no polygon offset");
    for (const Fix& offset : offsets) {
        job.question.current = offset.measured.setup;
        Scan scan = scan_model(job);
        const bool is_too_weak = std::ranges::any_of(scan.verdicts, [&](const PairVerdict& verdict) {
            const PartPair& pair = scan.measured.pairs[verdict.pair];
            return verdict.fails &&
                   job.world.model().has_offset(pair.front) != job.world.model().has_offset(pair.back);
        });
        if (!is_too_weak || &offset == &offsets.back()) return scan;
    }
    return {};
}

// A terrain may reach past the far plane. A model that is also too tall for it has hardly been seen.
void require_fit_for_a_pass(const ModelFile& file) {
    const glm::dvec3 sides = file.world.bounds().high - file.world.bounds().low;
    const auto misfit = describe_misfit(file.world, file.setup);
    if (misfit && !file.options.has("distance") &&
        std::min({sides.x, sides.y, sides.z}) > file.setup.z_far / 4)
        throw InputError("{}: {}. To scan it as it is, give --distance", file.path, *misfit);
}

// The first model opens the device.
ScannedModel scan_file(ModelFile& file, const Outputs& outputs, std::optional<Runner>& runner) {
    const Options& options = file.options;
    const Requirement range = file.settle_range();
    if (!runner) runner = prepare(options, outputs, {file.setup});
    GlScanRenderer renderer(*runner, file.world, std::bind_front(say_if_slow, std::cref(options)));
    std::optional<Progress> progress;
    ScanJob job{file.world,
                read_question(options, file.setup, {range}),
                file.search,
                read_fail_rule(options, file.setup.view_size()),
                !outputs.snapshots.empty() || !outputs.marked.empty(),
                renderer,
                [&](const char* unit) { return progress.emplace(options, unit).listener(); }};
    const bool finds_offset = options.has("offset-part") && !file.setup.has_polygon_offset();
    const Scan scan = finds_offset ? scan_with_offset_parts(job) : scan_model(job);
    if (scan.fixes.failing == 0) require_fit_for_a_pass(file);
    if (scan.limits.disagreed || std::ranges::any_of(scan.measured.groups, [](const PairGroup& group) {
            return group.result.disagreed;
        }))
        warn_of_disagreement();

    const DeviceInfo& device = runner->device().info;
    const ScanNames names = file.names(origin_of(device));
    ScannedModel scanned{names.model,
                         "",
                         rows_of(job, scan, names),
                         summary_lines(file.world, scan.measured, scan.verdicts),
                         file.notes,
                         range.distance};
    Notes& notes = scanned.notes;
    if (options.has("offset-part")) {
        const std::string line =
            fmt::format("The parts of --offset-part were drawn with a polygon offset of {}.",
                        replace_all(exact_list(job.setup().polygon_offset), " ", ","));
        notes.push_back({line, false, line});
    }
    std::ranges::move(notes_on(job, scan, names), std::back_inserter(notes));
    if (!outputs.snapshots.empty())
        take_pictures(job, scan, *runner,
                      std::bind_front(&ModelFile::save_picture, &file, std::cref(outputs)), scanned);
    if (!outputs.marked.empty()) write_file(outputs.marked, marked_model(job, scan, scanned.rows));
    for (std::size_t i = 0; !outputs.json.empty() && i < scan.verdicts.size(); ++i)
        scanned.faces.push_back(face_lists(file.world, scan.measured.pairs[scan.verdicts[i].pair]));
    if (const auto few = warning_of_few_views(job.setup())) notes.push_back(warning(*few));
    scanned.unjudged = what_was_not_judged(job, scan);
    notes.push_back({describe_scan(file.world, job.setup())});
    notes.push_back(
        {fmt::format("Measured on {}{}.", device.renderer, device.software ? ", a software renderer" : "")});
    word_plainly(job, scan, names, outputs.marked, scanned);
    return scanned;
}

ExitCode run_scan(Options& options, const Outputs& outputs) {
    options.set("geometry", {"surfaces", "scan", Source::flag});
    // A replay names its grid, unless it was printed when there was none.
    if (!options.has("replay")) default_to_gpu_grid(options);
    if (options.has("polygon-offset") && !options.has("offset-part")) {
        warn(fmt::format("{} has no effect on `mts scan` without --offset-part",
                         options.required("polygon-offset").origin));
        options.erase("polygon-offset");
    }
    // So that a mistake does not wait for the model, or count as a fault of each.
    if (names_a_camera(options)) single_setup(options);
    const FailRule rule = read_fail_rule(options, {});
    if (!outputs.marked.empty() && options.files.size() > 1)
        throw InputError("--marked takes one model, since its file opens over that");
    for (const char* name : {"ground", "distance", "nearest"}) options.get(name, 0.0, parse_number);
    prepare_outputs(outputs);
    if (options.has("replay")) return replay_scan(options, outputs);

    std::optional<Runner> runner;
    std::optional<UnfinishedScan> unfinished;
    if (options.files.size() > 1) unfinished.emplace(outputs);
    // A crash can say nothing, so it is said now.
    if (unfinished && !options.is_on("quiet")) note(unfinished->where() + ", until all are.");
    const Progress clock(options, "models");
    std::vector<ScannedModel> models;
    std::map<std::string, std::size_t> misses;  // of the items in lists of parts
    std::size_t read = 0;
    for (const std::string& path : options.files) {
        if (unfinished && !options.is_on("quiet"))
            note(fmt::format("Model {} of {}: {}", models.size() + 1, options.files.size(), one_line(path)));
        try {
            ModelFile file(options, path);
            ++read;
            for (const std::string& item : file.unmatched) ++misses[item];
            models.push_back(scan_file(file, outputs, runner));
        } catch (const InputError& error) {
            if (!unfinished) throw;
            models.push_back({one_line(path), one_line(error.what())});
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
        if (count == read) warn(item);
    }
    if (runner) note_waits(options, *runner);

    GateReport report = full_report(models, rule.strict);
    const std::string by_warnings = rule.warnings_fail ? fail_on_warnings(models, report) : "";
    const std::string text = (by_warnings.empty() ? "" : "fail: " + by_warnings + " Apart from those:\n") +
                             plain_summary(models) +
                             (options.is_on("verbose") ? "\n" + to_text(with_every_pair(report)) : "");
    std::vector<ScannedPair> rows;
    for (ScannedModel& model : models) std::ranges::move(model.rows, std::back_inserter(rows));
    const auto is_scanned = [](const ScannedModel& model) { return model.error.empty(); };
    if (!outputs.output.empty() && std::ranges::any_of(models, is_scanned))
        emit(outputs, scan_columns(), rows, {});
    if (unfinished) unfinished->finish();
    return emit_gate(outputs, report, text);
}

// The settings that scan takes in the words of check.
OptionSpecs view_mix_options() {
    OptionSpecs options = verdict_setting_options();
    std::erase_if(options, [](const OptionSpec& option) {
        return !contains({"near", "tilt", "views", "projection", "subpixel-bits", "polygon-offset"},
                         option.name);
    });
    std::ranges::find(options, "polygon-offset", &OptionSpec::name)->help =
        "Of the parts of --offset-part [the weakest that holds]";
    return options;
}

}  // namespace

Command scan_command() {
    return {
        "scan",
        "Which parts of this model flicker, from what distance, and what fixes them?",
        all_of(
            {{{"distance", "Z", "The model must be steady up to here [as far as its flicker could be seen]"},
              {"nearest", "Z",
               "The camera also goes inside, this close to each pair [only through openings]"},
              {"min-pixels", "N", "A pair fails if this many pixels flicker in one view [300 at 1920x1080]"},
              {"strict", "", "Fail every pair that can fight, whether or not it is seen"},
              {"ground", "Y", "Add the floor that the model will stand on, at this height"},
              fail_on_warning_option(),
              engine_option(),
              plane_ratio_option(),
              {"ignore-part", "LIST", "Accept the pairs of these parts; * and ? are wildcards"},
              {"skip-part", "LIST", "Take these parts out of the scene, such as colliders"},
              {"offset-part", "LIST", "Your renderer draws these parts with a polygon offset"},
              {"double-sided", "", "Your renderer culls no faces, whatever the materials say"},
              {"include-hidden", "", "Also scan pairs inside closed solids"},
              {"allow-outside-files", "", "Let the model name files outside its own folder"},
              {"replay", "FIGHT", "Draw one view again, as a scan printed it"},
              {"snapshots", "DIR", "Save the model with its flicker marked, and each fight, as PNG"},
              {"marked", "FILE.glb",
               "Save the patches that flicker as a small model, to open over the original"},
              {"verbose", "", "Also print every pair, and the commands that replay its fights"},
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

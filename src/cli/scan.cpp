#include "advice/check.hpp"
#include "cli/bench.hpp"
#include "cli/output.hpp"
#include "platform/files.hpp"
#include "platform/system.hpp"
#include "report/formats.hpp"
#include "results/check.hpp"
#include "scan_report/pictures.hpp"
#include "scan_report/summary.hpp"
#include "tables/csv.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

// What a scan of several models leaves behind if it is interrupted, times out or crashes.

// Keeps the finished models' rows, after a first row that fails.
class UnfinishedScan {
public:
    explicit UnfinishedScan(const Outputs& outputs);

    void add(const std::vector<ScannedPair>& rows);
    std::string where() const {
        return fmt::format("The rows of the models that are finished are in {}", path_);
    }
    void finish() { file_.remove(); }

private:
    std::string path_;
    AppendFile file_;
    const PrivatePaths& private_paths_;
};

constexpr const char* unfinished = "This scan did not finish, so it is no pass.";
constexpr const char* first_columns = "front,back,";

UnfinishedScan::UnfinishedScan(const Outputs& outputs)
    : path_(!outputs.output.empty() && !is_stream(outputs.output) ? outputs.output + ".partial"
                                                                  : new_temporary_path("mts-scan.csv")),
      file_(path_),
      private_paths_(outputs.private_paths) {
    ScannedPair marker;
    marker.front = marker.back = "(unfinished scan)";
    marker.reason = unfinished;
    const std::string start = to_csv(scan_columns(), {to_row(marker)});
    require_unfinished_run(path_, first_columns);
    if (!start.starts_with(read_file(path_, max_result_bytes))) {
        keep_as_old(path_, first_columns);
        warn(fmt::format("an unfinished scan's rows are now in {}.old", path_));
    }
    file_.truncate(0);
    file_.append(start);
    say_on_interrupt(where() + ".");
}

void UnfinishedScan::add(const std::vector<ScannedPair>& rows) {
    std::string text;
    for (const ScannedPair& row : rows) text += csv_row(scan_columns(), private_paths_.hidden(to_row(row)));
    file_.append(text);
}

constexpr std::size_t max_models = 10'000;

// A terrain may reach past the far plane. A model that is also too tall for it has hardly been seen.
void require_fit_for_a_pass(const ModelFile& file) {
    const glm::dvec3 sides = file.world.bounds().high - file.world.bounds().low;
    const auto misfit = describe_misfit(file.world, file.setup);
    if (misfit && !file.choices.distance && std::min({sides.x, sides.y, sides.z}) > file.setup.z_far / 4)
        throw InputError("{}: {}. To scan it as it is, give --distance", file.path, *misfit);
}

Notes notes_on_file(const ModelFile& file, const ScanJob& job, const Scan& scan, const ScanNames& names) {
    Notes notes = file.world.model().notes;
    if (!file.camera.source.empty()) notes.push_back({file.camera.source, false, file.camera.source});
    if (!file.choices.offset.empty()) {
        const std::string line =
            fmt::format("The parts of --offset-part were drawn with a polygon offset of {}.",
                        replace_all(exact_list(job.setup().polygon_offset), " ", ","));
        notes.push_back({line, false, line});
    }
    std::ranges::move(notes_on(job, scan, names), std::back_inserter(notes));
    if (const auto few = warning_of_few_views(job.setup())) notes.push_back(warning(*few));
    notes.push_back({describe_scan(file.world, job.setup())});
    return notes;
}

class ScanRun {
public:
    ScanRun(const ScanRequest& request, const Outputs& outputs) : request_(request), outputs_(outputs) {}

    std::vector<ScannedModel> scan_all(UnfinishedScan* unfinished) {
        const Progress clock(true, "models");
        std::vector<ScannedModel> models;
        std::map<std::string, std::size_t> misses;  // of the items in lists of parts
        std::size_t read = 0;
        for (const std::string& path : request_.models) {
            if (unfinished != nullptr && !request_.quiet)
                note(fmt::format("Model {} of {}: {}", models.size() + 1, request_.models.size(),
                                 one_line(path)));
            try {
                ModelFile file(path, request_.choices);
                ++read;
                for (const std::string& item : file.unmatched) ++misses[item];
                models.push_back(scan_file(file));
            } catch (const InputError& error) {
                if (unfinished == nullptr) throw;
                models.push_back({one_line(path), one_line(error.what())});
            } catch (const EnvironmentError& error) {
                if (unfinished == nullptr) throw;
                throw EnvironmentError("{}: {}\n{}", path, error.what(), unfinished->where());
            }
            if (unfinished != nullptr) unfinished->add(models.back().rows);
            const double left =
                static_cast<double>(request_.models.size()) / static_cast<double>(models.size()) - 1;
            if (clock.seconds() * left > 120) say_if_slow("its models at this pace", "--viewport");
        }
        for (const auto& [item, count] : misses) {
            if (count == read) warn(item);
        }
        if (bench_) bench_->note_waits();
        return models;
    }

private:
    void say_if_slow(const std::string& work, const char* flag) {
        if (!request_.quiet && !std::exchange(has_said_slow_, true))
            note(fmt::format("This scan will take minutes, for {}. A smaller {} shortens it.", work, flag));
    }

    ScannedModel scan_file(ModelFile& file) {
        const Requirement range = file.settle_range();
        if (!bench_) bench_.emplace(request_.bench_with(file.setup));
        const Runner& runner = bench_->runner();
        GlScanRenderer renderer(runner, file.world, std::bind_front(&ScanRun::say_if_slow, this));
        std::optional<Progress> progress;
        ScanJob job{file.world,
                    request_.limits.question(file.setup, {range}),
                    file.search,
                    file.rule(),
                    !outputs_.snapshots.empty() || !outputs_.marked.empty(),
                    renderer,
                    [&](const char* unit) { return progress.emplace(request_.quiet, unit).listener(); }};
        const bool finds_offset = !file.choices.offset.empty() && !file.setup.has_polygon_offset();
        const Scan scan = finds_offset ? scan_with_offset_parts(job) : scan_model(job);
        if (scan.fixes.failing == 0) require_fit_for_a_pass(file);
        if (scan.limits.disagreed || std::ranges::any_of(scan.measured.groups, [](const PairGroup& group) {
                return group.result.disagreed;
            }))
            warn_of_disagreement();

        const ScanNames names = ScanNames::of(file, origin_of(runner.device().info));
        ScannedModel scanned{names.model,
                             "",
                             rows_of(job, scan, names),
                             summary_lines(file.world, scan.measured, scan.verdicts),
                             notes_on_file(file, job, scan, names),
                             range.distance};
        scanned.notes.push_back({bench_->where()});
        scanned.unjudged = what_was_not_judged(job, scan);
        if (!outputs_.snapshots.empty())
            take_pictures(
                job, scan, runner,
                std::bind_front(&ScanRequest::save_picture, &request_, std::cref(outputs_), file.path),
                scanned);
        if (!outputs_.marked.empty()) write_file(outputs_.marked, marked_model(job, scan, scanned.rows));
        for (std::size_t i = 0; !outputs_.json.empty() && i < scan.verdicts.size(); ++i)
            scanned.faces.push_back(face_lists(file.world, scan.measured.pairs[scan.verdicts[i].pair]));
        word_plainly(job, scan, names, outputs_.marked, scanned);
        return scanned;
    }

    const ScanRequest& request_;
    const Outputs& outputs_;
    std::optional<Bench> bench_;  // the first model opens it
    bool has_said_slow_ = false;
};

ExitCode run_scan(const ScanRequest& request, const Outputs& outputs) {
    if (request.replay.index() != 0) return replay_scan(request, outputs);
    const auto unfinished = request.models.size() > 1 ? std::make_unique<UnfinishedScan>(outputs) : nullptr;
    // A crash can say nothing, so it is said now.
    if (unfinished && !request.quiet) note(unfinished->where() + ", until all are.");
    std::vector<ScannedModel> models = ScanRun(request, outputs).scan_all(unfinished.get());

    GateReport report = full_report(models, request.choices.strict);
    const std::string by_warnings = request.choices.warnings_fail ? fail_on_warnings(models, report) : "";
    const std::string text = (by_warnings.empty() ? "" : "fail: " + by_warnings + " Apart from those:\n") +
                             plain_summary(models) +
                             (request.verbose ? "\n" + to_text(with_every_pair(report)) : "");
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
             setting_options({Topic::depth, Topic::view, Topic::engine}, {}, GeometryKind::surfaces),
             device_options(),
             {method_option()}}),
        steps(read_scan, run_scan),
        "MODEL...",
        1,
        max_models};
}

}  // namespace mts

#include "cli/common.hpp"
#include "cli/own_renderer.hpp"
#include "core/log.hpp"
#include "platform/paths.hpp"
#include "platform/system.hpp"
#include "report/conclusions.hpp"
#include "runner/journal.hpp"
#include "runner/resume.hpp"
#include "runner/tasks.hpp"
#include "settings/sweep.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

Plan read_plan(Options& options) {
    const bool as_check = options.is_on("as-check");
    if (as_check) {
        options.set_fallback("geometry", "surfaces");
        options.set_fallback("safe", "true");
        default_to_gpu_grid(options);
    }
    default_to_paper(options);
    std::vector<Setup> setups = sweep_with_near(options);
    std::vector<double> distances = sweep_distances(options, setups);
    for (Setup& setup : setups) setup = with_worst_planes(setup, std::ranges::max(distances));
    return make_plan(std::move(setups), std::move(distances),
                     {options.get("method", Method::fast, parse_enum<Method>), options.is_on("safe")});
}

class MeasureRun {
public:
    MeasureRun(Options& options, const Outputs& outputs)
        : options_(options),
          outputs_(outputs),
          own_(start_own_renderer(options, outputs)),
          plan_(read_plan(options)),
          shard_(options.get("shard", Shard{}, parse_shard)),
          output_(outputs.output) {}

    void run() {
        const bool to_file = !output_.empty() && !is_stream(output_);
        const bool resume = options_.is_on("resume");
        if (resume && !to_file) throw InputError("--resume needs the file to go on with: add -o FILE");
        prepare_outputs(outputs_);
        if (to_file) journal_.emplace(output_, resume);
        const Runner runner = prepare(options_, outputs_, plan_.setups, own_);
        if (resume) recover(runner);

        Progress progress(options_, "points");
        const std::string advice = journal_ ? "The finished points are in " + journal_->path() +
                                                  "; the same command with --resume goes on from there."
                                            : "";
        say_on_interrupt(advice);
        try {
            measure_rest(plan_.mode.method == Method::readback ? runner.alone() : runner, progress);
            finish(progress.seconds(), runner.waits());
        } catch (const EnvironmentError& error) {
            if (!journal_ || !journal_->holds_rows()) throw;
            throw EnvironmentError("{}\n{}", error.what(), advice);
        }
    }

private:
    void recover(const Runner& runner) {
        const Origin origin = origin_of(runner.device().info);
        points_ = adopt_points(journal_->recovered(), journal_->path(), plan_, shard_, origin);
        // With a journal, the output is an older result that the interrupted run was about to replace.
        if (!journal_->was_begun() && !read_start(output_, 1).value_or("").empty()) {
            std::vector<SavedPoint> saved;
            read_results(output_, [&](const ReadRow& row) {
                saved.push_back(
                    {row.point(), row.place != nullptr ? std::optional(*row.place) : std::nullopt});
            });
            for (auto& [index, point] : adopt_points(saved, output_, plan_, shard_, origin))
                keep(index, std::move(point));
        }
        note(fmt::format("Resuming: {} of {} points are done.", points_.size(),
                         shard_points(plan_, shard_).size()));
    }

    PlaceInPlan place(std::size_t index, bool finished) const {
        const PlanSize size{static_cast<int>(plan_.setups.size()), static_cast<int>(plan_.distances.size())};
        return {{shard_, finished}, static_cast<int>(index + 1), size, fingerprint_, ""};
    }

    void keep(std::size_t index, Point point) {
        if (journal_) journal_->append(point, place(index, false));
        points_[index] = std::move(point);
    }

    void measure_rest(const Runner& runner, Progress& progress) {
        std::vector<std::size_t> rest = shard_points(plan_, shard_);
        std::erase_if(rest, [&](std::size_t index) { return points_.contains(index); });
        const auto batches = batch_points(plan_, rest, runner.jobs(), runner.device().info.software);
        const auto task = [&](std::size_t batch) {
            return points_task(plan_, batches[batch], !outputs_.snapshots.empty());
        };
        std::size_t finished = 0;
        runner.run(batches.size(), task,
                   [&](std::size_t batch, const std::vector<Pictured<Point>>& measured) {
                       auto index = batches[batch].begin();
                       for (const auto& [point, pictures] : measured) {
                           for (const Image& picture : pictures)
                               save_snapshot(outputs_, {point.setup, *point.fight()}, picture);
                           keep(*index++, point);
                       }
                       progress.update(finished += measured.size(), rest.size());
                   });
    }

    void finish(double seconds, long waits) {
        std::vector<Point> points;
        Rows part;
        for (auto& [index, point] : points_) {
            if (options_.has("shard") && !outputs_.output.empty())
                part.push_back(part_row(point, place(index, true)));
            points.push_back(std::move(point));
        }
        if (journal_ && none_supported(points)) journal_->discard();
        const Names shown = {"technique", "format",    "distance",     "status",     "mts",
                             "safe",      "predicted", "vertex_limit", "limited_by", "reason"};
        // One shard's share may happen to be all unsupported while the plan is not.
        if (!options_.has("shard")) {
            emit_measured(outputs_, measure_columns(), points, shown);
        } else if (!outputs_.output.empty()) {
            emit_rows(outputs_, part_columns(), part, {});
        } else {
            emit(outputs_, {}, points, shown);
        }
        if (journal_) journal_->discard();
        if (!options_.is_on("quiet")) note(run_summary(points, seconds, waits));
        warn_of_surprises(points);
    }

    const Options& options_;
    const Outputs& outputs_;
    std::optional<Runner> own_;
    Plan plan_;
    Shard shard_;
    std::string fingerprint_ = plan_.fingerprint();
    std::string output_;
    std::optional<Journal> journal_;
    PointsByIndex points_;
};

}  // namespace

Command measure_command() {
    return {"measure",
            "Measure minimum triangle separation by distance; with no options, the paper's experiment",
            all_of({{output_option(),
                     distances_option(),
                     near_list_option(),
                     {"method", "NAME", "fast, or readback: the paper's loop on one context [fast]"},
                     {"safe", "", "Also find a gap that holds from half of each distance up to it"},
                     {"as-check", "", "Take the defaults of check: --safe, on surfaces, with a GPU's grid"},
                     {"snapshots", "DIR", "Save each point's fighting frame as PNG"},
                     {"shard", "I/N", "Measure only part I of N, counting from 1"},
                     {"resume", "", "Keep the points that an interrupted run finished"}},
                    setting_options(),
                    device_options(),
                    {renderer_option()}}),
            [](Options& options, const Outputs& outputs) {
                MeasureRun(options, outputs).run();
                return exit_yes;
            }};
}

}  // namespace mts

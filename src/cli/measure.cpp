#include "cli/common.hpp"
#include "cli/progress.hpp"
#include "core/log.hpp"
#include "platform/system.hpp"
#include "results/journal.hpp"
#include "results/ranking.hpp"
#include "results/reader.hpp"
#include "settings/sweep.hpp"
#include "study/probe.hpp"
#include "study/resume.hpp"

namespace mts {
namespace {

Plan read_plan(Options& options) {
    default_to_paper(options);
    std::vector<Setup> setups = sweep_setups(options);
    std::vector<double> distances = sweep_distances(options, setups.front());
    return make_plan(
        std::move(setups), std::move(distances),
        {static_cast<Method>(options.choice("method", {"fast", "readback"})), options.is_on("safe")});
}

class MeasureRun {
public:
    explicit MeasureRun(Options& options)
        : options_(options),
          plan_(read_plan(options)),
          shard_(options.get("shard", Shard{}, parse_shard)),
          stamp_(plan_.stamp(shard_)),
          output_(options.text("output")) {}

    void run() {
        const bool to_file = !output_.empty() && !is_stream(output_);
        const bool resume = options_.is_on("resume");
        if (resume && !to_file) throw InputError("--resume needs the file to go on with: add -o FILE");
        const Lab lab = prepare(options_, plan_.setups);
        if (to_file) journal_.emplace(output_, resume);
        if (resume) recover(lab);

        Progress progress(options_, "points");
        const std::string advice = journal_ ? "The finished points are in " + journal_->path() +
                                                  "; the same command with --resume goes on from there."
                                            : "";
        say_on_interrupt(advice);
        try {
            measure_rest(plan_.mode.method == Method::readback ? lab.alone() : lab, progress);
            finish(progress.seconds());
        } catch (const EnvironmentError& error) {
            if (!journal_ || !journal_->holds_rows()) throw;
            throw EnvironmentError("{}\n{}", error.what(), advice);
        }
    }

private:
    void recover(const Lab& lab) {
        rows_ = adopt_rows(journal_->recovered(), journal_->path(), plan_, shard_, lab);
        // With a journal, the output is an older result that the interrupted run was about to replace.
        if (journal_->recovered().empty() && file_exists(output_)) {
            Records earlier;
            read_results(output_, [&](const ReadRow& row) {
                require_measure_row(row);
                earlier.push_back(row.cells);
            });
            for (auto& [point, row] : adopt_rows(earlier, output_, plan_, shard_, lab))
                keep(point, std::move(row));
        }
        note(fmt::format("Resuming: {} of {} points are done.", rows_.size(),
                         shard_points(plan_, shard_).size()));
    }

    void keep(std::size_t point, Record row) {
        stamp_part(row, stamp_, point, false);
        if (journal_) journal_->append(row);
        rows_[point] = std::move(row);
    }

    void measure_rest(const Lab& lab, Progress& progress) {
        std::vector<std::size_t> points = shard_points(plan_, shard_);
        std::erase_if(points, [&](std::size_t point) { return rows_.contains(point); });
        std::size_t done = 0;
        const auto measure = [&](Gpu& gpu, std::size_t index) {
            const Setup& setup = plan_.setup(points[index]);
            Record row = measure_point(gpu, setup, plan_.distance(points[index]), plan_.mode);
            lab.sign(row);
            const auto fight = read_fight(row);
            if (fight && options_.has("snapshots"))
                save_snapshot(gpu, {setup, *fight}, options_.text("snapshots"));
            return Records{row};
        };
        lab.run(points.size(), measure, [&](std::size_t index, Records result) {
            keep(points[index], std::move(result.front()));
            progress.update(++done, points.size());
        });
    }

    void finish(double seconds) {
        Records rows;
        bool any_supported = false;
        for (auto& [point, row] : rows_) {
            stamp_part(row, stamp_, point, true);
            any_supported = any_supported || cell(row, "status") != "unsupported";
            rows.push_back(std::move(row));
        }
        if (journal_ && !any_supported) journal_->discard();
        const Names shown = {"technique", "format",    "distance",     "status",     "mts",
                             "safe",      "predicted", "vertex_limit", "limited_by", "reason"};
        // One shard's share may happen to be all unsupported while the plan is not.
        if (options_.has("shard")) {
            emit(options_, part_table().header(), rows, shown);
        } else {
            emit_measured(options_, measure_table().header(), rows, shown);
        }
        if (journal_) journal_->discard();
        if (!options_.is_on("quiet")) note(run_summary(rows, seconds));
        warn_of_surprises(rows);
    }

    const Options& options_;
    Plan plan_;
    Shard shard_;
    PlanStamp stamp_;
    std::string output_;
    std::optional<Journal> journal_;
    RowsByPoint rows_;
};

}  // namespace

Command measure_command() {
    return {"measure",
            "Measure minimum triangle separation by distance; with no options, the paper's experiment",
            all_of({{output_option(),
                     distances_option(),
                     {"method", "NAME", "fast, or readback: the paper's loop on one context [fast]"},
                     {"safe", "", "Also find a gap that holds from half of each distance up to it"},
                     {"snapshots", "DIR", "Save each point's fighting frame as PNG"},
                     {"shard", "I/N", "Measure only part I of N, counting from 1"},
                     {"resume", "", "Keep the points that an interrupted run finished"}},
                    setting_options(),
                    device_options()}),
            [](Options& options) {
                MeasureRun(options).run();
                return exit_yes;
            }};
}

}  // namespace mts

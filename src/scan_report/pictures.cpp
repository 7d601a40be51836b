#include "scan_report/pictures.hpp"

#include "scan_report/close_up.hpp"
#include "scan_report/face_replay.hpp"
#include "scan_report/overview.hpp"

namespace mts {

void take_pictures(const ScanJob& job, const Scan& scan, const Runner& runner, const SavePicture& save,
                   ScannedModel& model) {
    constexpr std::size_t max_close_ups = 200;
    constexpr std::size_t max_labels = 20;
    if (job.world.longest_edge() == 0) return;
    std::vector<ScannedPair>& rows = model.rows;
    const auto pair_of = [&](std::size_t row) -> const PartPair& {
        return scan.measured.pairs[scan.verdicts[row].pair];
    };
    const auto group_of = [&](std::size_t row) { return scan.measured.group_of(scan.verdicts[row].pair); };
    const auto view_of = [&](std::size_t row) {
        return &scan.views->log.worst_view(scan.verdicts[row].shown_by);
    };
    // Rows share a picture if they share their worst view or, where no view shows them, their measurement.
    const auto source_of = [&](std::size_t row) {
        return std::pair(view_of(row), rows[row].pixels > 0 ? nullptr : group_of(row));
    };
    std::map<std::pair<const WorstView*, const PairGroup*>, std::string> pictures;

    OverviewTask overview{job.world.model(), {}, {}, {}};
    if (scan.views) overview.left_out = scan.views->drawing.left_out;
    std::vector<std::size_t> seen_rows;
    std::vector<PairInView> seen;
    std::vector<std::size_t> unseen_rows;
    for (const auto& [row, repeats] : model.lines) {
        const PairFlicker& flicker = view_of(row)->flicker;
        if (rows[row].fails() && overview.labels.size() < max_labels)
            overview.labels.push_back(
                {static_cast<int>(row) + 1,
                 flicker.pixels > 0 ? flicker.at : pair_of(row).contacts.front().visible_point});
    }
    for (std::size_t row = 0; row < rows.size() && rows[row].fails(); ++row) {
        const PairFlicker& flicker = view_of(row)->flicker;
        if (!pictures.try_emplace(source_of(row)).second) continue;
        overview.cells.insert(overview.cells.end(), flicker.cells.begin(), flicker.cells.end());
        if (pictures.size() > max_close_ups || (flicker.pixels == 0 && !rows[row].fights_from)) continue;
        (flicker.pixels > 0 ? seen_rows : unseen_rows).push_back(row);
        if (flicker.pixels > 0) seen.push_back(PairInView::of(pair_of(row), *view_of(row)));
    }
    if (pictures.size() > max_close_ups)
        model.notes.push_back({fmt::format(
            "Only the worst {} fights have a close-up; --replay draws any other.", max_close_ups)});

    const std::string overview_path = save("overview", runner.run_one(overview));
    const auto keep = [&](std::size_t row, const Image& picture) {
        pictures[source_of(row)] =
            save(fmt::format("{:03} {}", row + 1, pair_name(rows[row].front, rows[row].back)), picture);
    };
    const std::vector<CloseUp> close_ups = in_batches(runner, seen, [&](const std::vector<PairInView>& some) {
        return CloseUpTask{job.world.model(), scan.views->drawing, some};
    });
    for (std::size_t i = 0; i < close_ups.size(); ++i) keep(seen_rows[i], close_ups[i].picture);
    runner.run(
        unseen_rows.size(),
        [&](std::size_t i) {
            const PairGroup& group = *group_of(unseen_rows[i]);
            return replay_of(job, scan.measured.pairs[group.pairs.front()], group);
        },
        [&](std::size_t i, const FacesReplay& replay) { keep(unseen_rows[i], replay.picture); });
    for (std::size_t row = 0; row < rows.size(); ++row) {
        rows[row].overview = overview_path;
        if (rows[row].fails()) rows[row].picture = pictures[source_of(row)];
    }
}

}  // namespace mts

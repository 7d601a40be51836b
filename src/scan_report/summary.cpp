#include "scan_report/summary.hpp"

#include <algorithm>

#include "tables/columns.hpp"

namespace mts {
namespace {

long failures_of(const ScannedModel& model) {
    return static_cast<long>(std::ranges::count_if(model.rows, &ScannedPair::fails));
}

std::string headline_of(const ScannedModel& model, bool strict) {
    if (!model.error.empty()) return "Not scanned: " + model.error;
    if (model.rows.empty()) return fmt::format("No pair of parts can fight up to {}.", model.distance);
    return fmt::format("{} of {} pairs {} up to {}.", failures_of(model), model.rows.size(),
                       strict ? "are not safe" : "flicker visibly", model.distance);
}

GateReport without_cases(const std::vector<ScannedModel>& models, bool strict, bool with_all_notes) {
    if (models.size() == 1) {
        GateReport report{"scan", headline_of(models.front(), strict)};
        for (const Note& note : models.front().notes) report.notes.push_back(note.text());
        return report;
    }
    const auto failed =
        std::ranges::count_if(models, [](const ScannedModel& model) { return failures_of(model) > 0; });
    const auto unread =
        std::ranges::count_if(models, [](const ScannedModel& model) { return !model.error.empty(); });
    GateReport report{"scan",
                      fmt::format("{} of {} models fail{}.", failed, models.size(),
                                  unread > 0 ? fmt::format(", and {} could not be scanned", unread) : "")};
    for (const ScannedModel& model : models) {
        const std::string headline = headline_of(model, strict);
        report.notes.push_back(
            fmt::format("{}: {}", model.path, replace_all(headline, model.path + ": ", "")));
        for (const Note& note : model.notes) {
            if (with_all_notes || note.is_warning)
                report.notes.push_back(fmt::format("{}: {}", model.path, note.text()));
        }
    }
    return report;
}

GateCase case_of(const ScannedPair& row, bool names_model) {
    GateCase item{pair_name(row.front, row.back), name_of(row.verdict), row.fails(), row.reason, row.replay};
    if (!row.measured_on.empty())
        item.message += fmt::format(" (measured on a like pair, {})", row.measured_on);
    if (!row.cure.empty())
        item.remarks.push_back(
            {fmt::format("At {}. Cure: {}.", row.pixels_at.empty() ? row.at : row.pixels_at, row.cure)});
    if (!row.warning.empty()) item.remarks.push_back(warning(row.warning));
    if (names_model) item.name = fmt::format("{}: {}", row.model, item.name);
    return item;
}

}  // namespace

GateReport full_report(const std::vector<ScannedModel>& models, bool strict) {
    GateReport report = without_cases(models, strict, true);
    for (const ScannedModel& model : models) {
        if (!model.error.empty()) report.cases.push_back({model.path, "error", true, model.error});
        for (const ScannedPair& row : model.rows) {
            GateCase& item = report.cases.emplace_back(case_of(row, models.size() > 1));
            item.figures =
                only(to_row(row), {"front", "back", "gap", "area", "verdict", "status", "cure", "warning",
                                   "measured_on", "at", "picture", "model", "pixels", "pixels_replay"});
            item.figures.insert(
                {{"safe_to", to_cell(row.safe_to)}, {"fights_from", to_cell(row.fights_from)}});
            item.only_for_machines =
                model.rows.size() > max_summary_lines && !row.fails() && row.warning.empty();
        }
    }
    return report;
}

GateReport short_report(const std::vector<ScannedModel>& models, bool strict) {
    GateReport report = without_cases(models, strict, false);
    std::vector<std::pair<const ScannedPair*, SummaryLine>> lines;
    for (const ScannedModel& model : models) {
        for (const SummaryLine& line : model.lines) {
            if (models.size() == 1 || model.rows[line.verdict].fails())
                lines.emplace_back(&model.rows[line.verdict], line);
        }
    }
    if (models.size() > 1)
        std::ranges::stable_sort(lines, std::greater{}, [](const auto& line) { return line.first->pixels; });

    long hidden = 0;
    for (const auto& [row, line] : lines) {
        const auto [index, repeats] = line;
        if (report.cases.size() == max_summary_lines) {
            hidden += repeats + 1;
            continue;
        }
        GateCase& item = report.cases.emplace_back(case_of(*row, models.size() > 1));
        if (repeats > 0) item.name += fmt::format(", and {} more like it", repeats);
        if (row->fails()) item.message = fmt::format("#{}: {}", index + 1, item.message);
        // What passes needs no cure.
        if (!row->fails() && !row->cure.empty()) item.remarks.erase(item.remarks.begin());
        item.replay = !row->fails() ? "" : row->pixels_replay.empty() ? row->replay : row->pixels_replay;
    }
    if (hidden > 0)
        report.notes.insert(report.notes.begin(),
                            fmt::format("... and {} more that fail; -o and --json list all.", hidden));
    if (models.size() > 1) {
        const Notes& last = std::ranges::max_element(models, {}, [](const ScannedModel& model) {
                                return model.error.empty();
                            })->notes;
        if (!last.empty()) report.notes.push_back(last.back().text());
        report.notes.emplace_back(
            "Views assumed: from outside each model, and from inside only with --nearest or "
            "--include-hidden. --json has all the notes.");
    }
    return report;
}

void fail_on_warnings(const std::vector<ScannedModel>& models, GateReport& full, GateReport& shown) {
    const std::size_t failed = full.failures();
    for (GateCase& item : full.cases) item.fail_on_warning();
    for (const ScannedModel& model : models) {
        for (const Note& note : model.notes) {
            if (note.is_warning) full.cases.push_back({model.path, "warning", true, note.text()});
        }
    }
    if (full.failures() == failed) return;
    for (GateReport* report : {&full, &shown})
        report->headline +=
            fmt::format(" Warnings that fail it, by --fail-on-warning: {}.", full.failures() - failed);
}

}  // namespace mts

#include "scan_report/summary.hpp"

#include <algorithm>

#include "advice/check.hpp"
#include "tables/columns.hpp"

namespace mts {
namespace {

// Among more rows than this, those that pass without a warning are not listed for people.
constexpr std::size_t max_rows_listed = 10;

long failures_of(const ScannedModel& model) {
    return static_cast<long>(std::ranges::count_if(model.rows, &ScannedPair::fails));
}

std::string headline_of(const ScannedModel& model, bool strict) {
    if (!model.error.empty()) return "Not scanned: " + model.error;
    if (failures_of(model) == 0 && !model.unjudged.empty())
        return "No pass: " + model.unjudged.front().message + ".";
    if (model.rows.empty()) return fmt::format("No pair of parts can fight up to {}.", model.distance);
    return fmt::format("{} of {} pairs {} up to {}.", failures_of(model), model.rows.size(),
                       strict ? "are not safe" : "flicker visibly", model.distance);
}

GateCase case_of(const ScannedPair& row, bool names_model) {
    GateCase item{pair_name(row.front, row.back), name_of(row.verdict),
                  row.fails() ? Finding::failed : Finding::held, row.reason, row.replay};
    if (!row.measured_on.empty())
        item.message += fmt::format(" (measured on a like pair, {})", row.measured_on);
    if (!row.cure.empty())
        item.remarks.push_back(
            {fmt::format("At {}. Fix: {}.", row.pixels_at.empty() ? row.at : row.pixels_at, row.cure)});
    if (!row.warning.empty()) item.remarks.push_back(warning(row.warning));
    if (names_model) item.name = fmt::format("{}: {}", row.model, item.name);
    return item;
}

}  // namespace

std::string headline_of(const std::vector<ScannedModel>& models, bool strict) {
    if (models.size() == 1) return headline_of(models.front(), strict);
    const auto failed = std::ranges::count_if(
        models, [](const ScannedModel& model) { return failures_of(model) > 0 || !model.unjudged.empty(); });
    const auto unread =
        std::ranges::count_if(models, [](const ScannedModel& model) { return !model.error.empty(); });
    return fmt::format("{} of {} models fail{}.", failed, models.size(),
                       unread > 0 ? fmt::format(", and {} could not be scanned", unread) : "");
}

std::vector<GateCase> what_was_not_judged(const ScanJob& job, const Scan& scan) {
    std::vector<GateCase> cases;
    if (job.world.model().is_partial)
        cases.push_back({"", "error", Finding::unreadable, "it could not be read whole"});
    if (job.world.longest_edge() == 0)
        cases.push_back({"", "error", Finding::unreadable,
                         "it has no triangles with any area, so there was nothing to scan"});
    if (const auto stretch = stretch_not_judged(job.setup(), job.range()))
        cases.push_back({"", "fail", Finding::failed, *stretch});
    if (!scan.limits.undrawn.empty())
        cases.push_back({"", "fail", Finding::failed, "for its largest faces, " + scan.limits.undrawn});
    return cases;
}

GateReport full_report(const std::vector<ScannedModel>& models, bool strict) {
    GateReport report{"scan", headline_of(models, strict)};
    for (const ScannedModel& model : models) {
        const std::string whose = models.size() > 1 ? model.path + ": " : "";
        if (models.size() > 1)
            report.notes.push_back(whose + replace_all(headline_of(model, strict), whose, ""));
        for (const Note& note : model.notes) report.notes.push_back(whose + note.text());
        if (!model.error.empty())
            report.cases.push_back({model.path, "error", Finding::unreadable, model.error});
        for (const ScannedPair& row : model.rows) {
            GateCase& item = report.cases.emplace_back(case_of(row, models.size() > 1));
            item.figures =
                only(to_row(row), {"front", "back", "gap", "area", "verdict", "status", "cure", "warning",
                                   "measured_on", "at", "picture", "model", "pixels", "pixels_replay"});
            item.figures.insert(
                {{"safe_to", to_cell(row.safe_to)}, {"fights_from", to_cell(row.fights_from)}});
            if (!model.faces.empty())
                item.faces = model.faces[static_cast<std::size_t>(&row - model.rows.data())];
            item.only_for_machines =
                model.rows.size() > max_rows_listed && !row.fails() && row.warning.empty();
        }
        for (const GateCase& item : model.unjudged) report.cases.emplace_back(item).name = model.path;
    }
    return report;
}

std::string fail_on_warnings(const std::vector<ScannedModel>& models, GateReport& report) {
    const std::size_t failed = report.failures();
    for (GateCase& item : report.cases) item.fail_on_warning();
    for (const ScannedModel& model : models) {
        for (const Note& note : model.notes) {
            if (note.is_warning)
                report.cases.push_back({model.path, "warning", Finding::failed, note.text()});
        }
    }
    if (report.failures() == failed) return "";
    std::string sentence =
        fmt::format("Warnings that fail it, by --fail-on-warning: {}.", report.failures() - failed);
    report.headline += " " + sentence;
    return sentence;
}

GateReport with_every_pair(GateReport report) {
    report.lists_all = true;
    for (GateCase& item : report.cases) {
        if (const std::string view = to_text(cell_at(item.figures, "pixels_replay")); !view.empty())
            item.remarks.push_back({"Its worst view: " + view});
    }
    return report;
}

}  // namespace mts

#include "report/export.hpp"

#include "core/error.hpp"
#include "report/json.hpp"
#include "report/page.hpp"
#include "report/ranking.hpp"
#include "tables/columns.hpp"
#include "tables/reader.hpp"

namespace mts {

namespace {

Point as_if_measured(const Prediction& prediction) {
    Point point;
    point.setup = prediction.setup;
    point.distance = prediction.distance;
    point.mts = prediction.theory.predicted;
    point.status = point.mts ? Status::ok : Status::clipped;
    return point;
}

// For `plot.py --against`, so that a figure and a summary have the same worst gap.
std::string scores_to_json(const Ranking& ranking) {
    Names lines;
    for (const Score& score : ranking.scores()) {
        Row row = setup_cells(score.setup);
        row.insert({{"technique_label", technique_label(score.setup)},
                    {"figure", ranking.is_by_safe() ? "safe" : "mts"},
                    {"worst", to_cell(score.worst)},
                    {"could_be", score.could_be},
                    {"least_lead", least_lead},
                    {"leads", to_cell(score.leads)},
                    {"points", to_cell(score.points)},
                    {"lacking", to_cell(score.lacking)},
                    {"cracks", to_cell(score.cracks.size())}});
        lines.push_back("\n" + to_json(row));
    }
    return join(lines, ",");
}

}  // namespace

std::string export_results(const std::string& path) {
    Ranking ranking;
    std::string text;
    std::size_t count = 0;
    const std::string command = read_results(
        path,
        [&](const ReadRow& read) {
            read.require_finished();
            ++count;
            Row row = std::visit([](const auto* result) { return to_row(*result); }, read.result);
            row["technique_label"] =
                std::visit([](const auto* result) { return technique_label(result->setup); }, read.result);
            if (read.place != nullptr) row["part"] = read.place->part.text();
            if (const auto* point = std::get_if<const Point*>(&read.result)) ranking.add(**point);
            if (const auto* step = std::get_if<const Prediction*>(&read.result))
                ranking.add(as_if_measured(**step));
            text.append(count > 1 ? ",\n" : "\n").append(to_json(row));
        },
        max_shown_rows);
    if (count == 0 && command != "scan") throw InputError("{} has no rows", path);
    return fmt::format(R"({{"schema":{},"command":"{}","rows":[{})", result_schema, command, text) +
           "\n],\"setups\":[" + scores_to_json(ranking) + "\n]}\n";
}

}  // namespace mts

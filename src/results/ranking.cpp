#include "results/ranking.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/numbers.hpp"
#include "results/columns.hpp"
#include "results/parts.hpp"
#include "results/text_table.hpp"

namespace mts {
namespace {

struct Score {
    std::string label;
    std::string format;
    int points = 0;
    int resolved = 0;
    double worst = 0;
    double log_sum = 0;

    double typical() const { return std::exp(log_sum / std::max(resolved, 1)); }
    // To two digits, so that a difference within the noise of a search is settled by the typical ratio.
    auto order() const { return std::tuple(format, -resolved, round_up(worst), typical()); }
};

}  // namespace

Records rank_curves(const Records& rows) {
    std::vector<Score> scores;
    std::map<std::string, std::size_t> index_of;
    for (const Record& row : rows) {
        const std::size_t index = index_of.try_emplace(setup_key(row), scores.size()).first->second;
        if (index == scores.size()) scores.push_back({row_label(row), cell(row, "format")});
        Score& score = scores[index];
        ++score.points;
        if (cell(row, "status") != "ok") continue;
        const double ratio = *try_number(cell(row, "mts")) / *try_number(cell(row, "distance"));
        ++score.resolved;
        score.worst = std::max(score.worst, ratio);
        score.log_sum += std::log(ratio);
    }
    std::stable_sort(scores.begin(), scores.end(),
                     [](const Score& a, const Score& b) { return a.order() < b.order(); });
    Records ranking;
    std::map<std::string, int> rank;
    for (const Score& score : scores) {
        ranking.push_back({{"format", score.format},
                           {"rank", std::to_string(++rank[score.format])},
                           {"label", score.label},
                           {"points", std::to_string(score.points)},
                           {"resolved", std::to_string(score.resolved)},
                           {"worst_ratio", score.resolved > 0 ? brief(score.worst) : ""},
                           {"typical_ratio", score.resolved > 0 ? brief(score.typical()) : ""}});
    }
    return ranking;
}

Names winner_sentences(const Records& ranking) {
    Names sentences;
    for (const Record& row : ranking) {
        if (cell(row, "rank") != "1" || cell(row, "resolved") == "0") continue;
        const bool alone = std::count_if(ranking.begin(), ranking.end(), [&](const Record& other) {
                               return cell(other, "format") == cell(row, "format");
                           }) == 1;
        sentences.push_back(fmt::format(
            "On {}, {} {}: it resolves {} of {} distances, at worst with a gap of {} times the distance.",
            cell(row, "format"), cell(row, "label"), alone ? "is the only technique" : "wins",
            cell(row, "resolved"), cell(row, "points"), cell(row, "worst_ratio")));
    }
    return sentences;
}

std::string run_summary(const Records& rows, double seconds) {
    std::map<std::string, int> statuses;
    double frames = 0;
    for (const Record& row : rows) {
        ++statuses[cell(row, "status")];
        if (cell(row, "status") == "ok") frames += try_number(cell(row, "frames")).value_or(0);
    }
    Names counts;
    for (const auto& [status, count] : statuses) counts.push_back(fmt::format("{} {}", count, status));
    std::string text =
        fmt::format("\nMeasured in {:.1f} s: {}", seconds, rows.empty() ? "no points" : join(counts, ", "));
    if (frames > 0) text += fmt::format("; {:.0f} frames a resolved point", frames / statuses["ok"]);
    Records ranking = rank_curves(rows);
    const Names winners = winner_sentences(ranking);
    if (ranking.size() < 2 || winners.empty()) return text + ".";
    for (Record& row : ranking) {
        row.insert({{"technique", row["label"]},
                    {"worst mts/distance", row["worst_ratio"]},
                    {"typical", row["typical_ratio"]}});
        row["resolved"] += " of " + row["points"];
    }
    return text + ".\n\n" +
           to_text_table({"format", "technique", "resolved", "worst mts/distance", "typical"}, ranking) +
           "\n" + join(winners, "\n");
}

}  // namespace mts

#include "report/ranking.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/text_table.hpp"
#include "settings/settings.hpp"

namespace mts {

double Ranking::Score::typical() const { return std::exp(log_sum / std::max(resolved, 1)); }

void Ranking::add(const Point& point) {
    const std::size_t index = index_of_.try_emplace(setup_key(point.setup), scores_.size()).first->second;
    if (index == scores_.size()) scores_.push_back({technique_label(point.setup), point.setup.format});
    Score& score = scores_[index];
    ++score.points;
    ++statuses_[name_of(point.status)];
    if (point.status != Status::ok) return;
    // From the near plane, if that is behind the camera.
    const double ratio = *point.mts / (point.distance - std::min(point.setup.z_near, 0.0));
    ++score.resolved;
    score.worst = std::max(score.worst, ratio);
    score.log_sum += std::log(ratio);
    resolved_frames_ += static_cast<double>(point.frames.value_or(0));
}

std::vector<Ranking::Score> Ranking::ranked() const {
    // To two digits, so that a difference within the noise of a search is settled by the typical ratio.
    const auto order = [](const Score& score) {
        return std::tuple(score.format, -score.resolved, round_up(score.worst), score.typical());
    };
    std::vector<Score> scores = scores_;
    std::stable_sort(scores.begin(), scores.end(),
                     [&](const Score& a, const Score& b) { return order(a) < order(b); });
    return scores;
}

Names Ranking::winners() const {
    const std::vector<Score> scores = ranked();
    Names sentences;
    for (std::size_t i = 0; i < scores.size(); ++i) {
        const Score& score = scores[i];
        if (score.resolved == 0 || (i > 0 && scores[i - 1].format == score.format)) continue;
        const bool alone = i + 1 == scores.size() || scores[i + 1].format != score.format;
        sentences.push_back(fmt::format(
            "On {}, {} {}: it resolves {} of {} distances, at worst with a gap of {} times the distance.",
            score.format, score.label, alone ? "is the only technique" : "wins", score.resolved, score.points,
            brief(score.worst)));
    }
    return sentences;
}

std::string Ranking::run_summary(double seconds, long waits) const {
    Names counts;
    for (const auto& [status, count] : statuses_) counts.push_back(fmt::format("{} {}", count, status));
    std::string text =
        fmt::format("\nMeasured in {:.1f} s: {}", seconds, counts.empty() ? "no points" : join(counts, ", "));
    if (resolved_frames_ > 0)
        text += fmt::format("; {:.0f} frames a resolved point",
                            resolved_frames_ / statuses_.at(name_of(Status::ok)));
    if (waits > 0) text += fmt::format("; {} waits for the device", waits);
    const Names sentences = winners();
    if (scores_.size() < 2 || sentences.empty()) return text + ".";
    Rows rows;
    for (const Score& score : ranked()) {
        rows.push_back({{"format", score.format},
                        {"technique", score.label},
                        {"resolved", fmt::format("{} of {}", score.resolved, score.points)}});
        if (score.resolved > 0)
            rows.back().insert(
                {{"worst mts/distance", brief(score.worst)}, {"typical", brief(score.typical())}});
    }
    return text + ".\n\n" +
           to_text_table({"format", "technique", "resolved", "worst mts/distance", "typical"}, rows) + "\n" +
           join(sentences, "\n");
}

}  // namespace mts

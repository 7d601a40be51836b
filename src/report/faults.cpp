#include "report/faults.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "report/labels.hpp"
#include "report/text_table.hpp"

namespace mts {
namespace {

using SweptRows = std::vector<const Artifact*>;

bool is_faulty(const Artifact* row) { return row->wrong_pixels > 0; }

// For a setting that the scene sweeps: the values at which it went wrong, unless that is all of them.
std::string when_faulty(const SweptRows& sweep, const char* what, double (*value_of)(const Artifact&)) {
    std::set<double> all;
    std::set<double> faulty;
    for (const Artifact* row : sweep) {
        all.insert(value_of(*row));
        if (is_faulty(row)) faulty.insert(value_of(*row));
    }
    if (faulty.empty() || all.size() == faulty.size()) return "";
    const std::string least = brief(*faulty.begin());
    const std::string most = brief(*faulty.rbegin());
    if (least == most) return fmt::format("with {} of {}", what, least);
    return *faulty.rbegin() == *all.rbegin() ? fmt::format("with {} of {} or more", what, least)
                                             : fmt::format("with {} of {} to {}", what, least, most);
}

void sum_up(const SweptRows& sweep, SceneOutcome& outcome) {
    for (const Artifact* row : sweep) {
        if (row->status != Status::ok)
            outcome.why_not_measured = row->reason.empty() ? name_of(row->status) : row->reason;
        if (row->wrong_pixels > outcome.wrong_pixels)
            std::tie(outcome.wrong_pixels, outcome.pixels) =
                std::pair(*row->wrong_pixels, row->pixels.value_or(0));
    }
    Names parts{
        when_faulty(sweep, "triangles", [](const Artifact& row) { return row.triangle_size.value_or(0); }),
        when_faulty(sweep, "an overlap", [](const Artifact& row) { return row.setup.overlap; }),
        when_faulty(sweep, "an origin offset", [](const Artifact& row) { return row.setup.origin_offset; })};
    std::erase(parts, "");
    outcome.when = join(parts, ", ");
}

}  // namespace

std::vector<SceneOutcome> scene_outcomes(const std::vector<Artifact>& rows) {
    std::vector<SceneOutcome> outcomes;
    std::vector<SweptRows> sweeps;
    std::map<Names, std::size_t> index_of;
    for (const Artifact& row : rows) {
        std::string label = technique_label(row.setup);
        if (row.scene == "jitter") label += " " + name_of(row.setup.transform);
        const Names key{row.scene, label, row.setup.format, row.origin.renderer};
        const auto [found, added] = index_of.try_emplace(key, outcomes.size());
        if (added) {
            outcomes.push_back({row.scene, label, row.setup, row.origin.renderer});
            sweeps.emplace_back();
        }
        sweeps[found->second].push_back(&row);
    }
    for (std::size_t i = 0; i < outcomes.size(); ++i) sum_up(sweeps[i], outcomes[i]);
    return outcomes;
}

std::string fault_name(const std::string& scene) {
    static const std::map<std::string, std::string> names{
        {"interpolation", "wrong depth inside large triangles"},
        {"behind-camera", "loses triangles that reach behind the camera"},
        {"seam", "cracks where layers meet"},
        {"blend", "blends twice where layers meet"},
        {"jitter", "shaking vertices"},
        {"msaa", "no anti-aliasing where surfaces cross"}};
    return names.contains(scene) ? names.at(scene) : scene;
}

std::string faults_text(const std::vector<SceneOutcome>& outcomes, const std::string& scene) {
    Rows rows;
    Names faulty;
    Names sound;
    std::map<std::string, Names> unmeasured;
    for (const SceneOutcome& outcome : outcomes) {
        if (outcome.scene != scene) continue;
        const std::string& format = outcome.setup.format;
        if (!outcome.why_not_measured.empty())
            unmeasured[outcome.why_not_measured].push_back(outcome.label + " on " + format);
        if (outcome.wrong_pixels == 0) {
            if (outcome.why_not_measured.empty()) add_once(sound, outcome.label);
            continue;
        }
        add_once(faulty, outcome.label);
        rows.push_back(
            {{"technique", outcome.label},
             {"format", format},
             {"wrong pixels, at worst", fmt::format("{} of {}", outcome.wrong_pixels, outcome.pixels)},
             {"when", outcome.when.empty() ? "in every case that was tried" : outcome.when}});
    }
    std::erase_if(sound, [&](const std::string& label) { return contains(faulty, label); });
    std::string text =
        rows.empty() ? "" : to_text_table({"technique", "format", "wrong pixels, at worst", "when"}, rows);
    if (!sound.empty()) text += fmt::format("Nothing went wrong with {}.\n", in_a_row(sound, 20));
    for (const auto& [reason, labels] : unmeasured)
        text += fmt::format("Not measured: {}; {}.\n", in_a_row(labels), reason);
    return text;
}

}  // namespace mts

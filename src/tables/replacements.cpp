#include "tables/compare.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "settings/settings.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

// Every old set-up is held against every new one.
constexpr std::size_t max_replaced = 1000;

// A text for each setting, or nothing where the setting does not apply.
using SettingTexts = std::vector<std::optional<std::string>>;

SettingTexts texts_of(const Setup& setup) {
    SettingTexts texts;
    for (const Setting& setting : settings()) {
        // No other setting would tell that one of these has been turned on.
        const bool applies = setting.applies == nullptr || setting.applies(setup) ||
                             contains({"ortho", "plane-ratio"}, setting.name);
        texts.push_back(applies ? std::optional(setting.text(setup)) : std::nullopt);
    }
    return texts;
}

std::vector<std::size_t> changed_indices(const SettingTexts& before, const SettingTexts& after) {
    std::vector<std::size_t> changed;
    bool new_technique = false;
    for (std::size_t i = 0; i < before.size(); ++i) {
        if (!before[i] || !after[i] || *before[i] == *after[i]) continue;
        const std::string& name = settings()[i].name;
        new_technique = new_technique || name == "technique";
        if (!new_technique || name != "clip-range") changed.push_back(i);
    }
    return changed;
}

std::string describe_change(const Setting& setting, const Setup& before, const Setup& after) {
    const auto shown = [&](const Setup& setup) {
        const std::string text = setting.text(setup);
        return text.empty() ? "none" : text.find(' ') == std::string::npos ? text : fmt::format("'{}'", text);
    };
    return fmt::format("{} {} -> {}", setting.name, shown(before), shown(after));
}

bool is_as_hard(const Setting& setting, const Setup& before, const Setup& after) {
    // A bracket this narrow moves no figure by as much as luck does.
    constexpr double narrow_bracket = 0.02;
    if (setting.name == "tolerance" && before.tolerance <= narrow_bracket) return true;
    const auto size = [&](const Setup& setup) {
        const std::string text = setting.text(setup);
        return text == SubpixelGrid{}.text() ? HUGE_VAL : std::abs(try_number(text).value_or(NAN));
    };
    return (setting.role == Role::harder_if_more && size(after) > size(before)) ||
           (setting.role == Role::harder_if_less && size(after) < size(before));
}

// Snapping then moves a surface less, which can make up for worse depth.
bool has_finer_pixels(const Setup& before, const Setup& after) {
    return (before.ortho > 0) != (after.ortho > 0) ||
           make_camera(after, after).pixel_size() < make_camera(before, before).pixel_size();
}

struct Candidate {
    std::size_t changes;
    const Curve* before;
    const Curve* after;
};

std::vector<Candidate> candidates_by_changes(const std::vector<const Curve*>& old_curves,
                                             const std::vector<const Curve*>& new_curves) {
    std::vector<SettingTexts> new_texts;
    new_texts.reserve(new_curves.size());
    for (const Curve* curve : new_curves) new_texts.push_back(texts_of(curve->setup));
    std::vector<Candidate> candidates;
    for (const Curve* curve : old_curves) {
        const SettingTexts texts = texts_of(curve->setup);
        for (std::size_t i = 0; i < new_curves.size(); ++i)
            candidates.push_back({changed_indices(texts, new_texts[i]).size(), curve, new_curves[i]});
    }
    std::ranges::stable_sort(candidates, {}, &Candidate::changes);
    return candidates;
}

[[noreturn]] void refuse_as_ambiguous(const Candidate& one, const Candidate& other) {
    const auto described = [](const Candidate& pair) {
        return fmt::format("{}: {}", depth_label(pair.before->setup),
                           join(changed_settings(pair.before->setup, pair.after->setup), ", "));
    };
    throw InputError(
        "it is ambiguous which set-up replaced which. These are equally likely:\n  {}\n  {}\nChange one item "
        "of a list at a time, or make the new result the baseline",
        described(one), described(other));
}

}  // namespace

Names changed_settings(const Setup& before, const Setup& after) {
    Names changes;
    for (const std::size_t i : changed_indices(texts_of(before), texts_of(after)))
        changes.push_back(describe_change(settings()[i], before, after));
    return changes;
}

TestChange test_change(const Setup& before, const Setup& after) {
    if (before.geometry != after.geometry)
        return {{describe_change(find_setting("geometry"), before, after)}};
    if (before.is_engines_own() && !after.is_engines_own()) return {{"no --renderer"}};
    TestChange change;
    bool renderer_changed = false;
    Names of_camera;
    for (const std::size_t i : changed_indices(texts_of(before), texts_of(after))) {
        const Setting& setting = settings()[i];
        const auto was = try_number(setting.text(before));
        const auto is = try_number(setting.text(after));
        if (was && is && same_but_for_rounding(*was, *is)) continue;
        renderer_changed = renderer_changed || setting.role == Role::renderer;
        change.is_all = !renderer_changed;
        if (setting.role == Role::camera && before.on_surfaces()) {
            of_camera.push_back(describe_change(setting, before, after));
        } else if (setting.role != Role::renderer && !is_as_hard(setting, before, after)) {
            change.kinder.push_back(describe_change(setting, before, after));
        }
    }
    if (renderer_changed && has_finer_pixels(before, after))
        change.kinder.insert(change.kinder.end(), of_camera.begin(), of_camera.end());
    return change;
}

std::map<const Curve*, const Curve*> pair_replacements(const std::vector<const Curve*>& old_curves,
                                                       const std::vector<const Curve*>& new_curves) {
    if (old_curves.size() * new_curves.size() > max_replaced * max_replaced)
        throw InputError("--across-settings is limited to {} changed set-ups; name the change with --ignore",
                         max_replaced);
    std::map<const Curve*, const Curve*> pairs;
    std::map<const Curve*, Candidate> taken;  // old curves and new ones
    for (const Candidate& candidate : candidates_by_changes(old_curves, new_curves)) {
        const Candidate* rival = nullptr;
        bool is_settled = false;
        for (const Curve* curve : {candidate.before, candidate.after}) {
            const auto found = taken.find(curve);
            if (found == taken.end()) continue;
            rival = &found->second;
            is_settled = is_settled || rival->changes < candidate.changes;
        }
        if (is_settled) continue;
        if (rival != nullptr) refuse_as_ambiguous(*rival, candidate);
        pairs[candidate.before] = candidate.after;
        taken.insert({{candidate.before, candidate}, {candidate.after, candidate}});
    }
    return pairs;
}

}  // namespace mts

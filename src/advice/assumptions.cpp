#include "advice/check.hpp"

#include <fmt/format.h>

#include "core/numbers.hpp"
#include "search/stopping_rule.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

// These bear out a rate of 1 fight in 100.
constexpr int fewest_telling_views = 300;

}  // namespace

std::string describe_rate(const Setup& setup) {
    const double views = round_down(StoppingRule::views_per_fight(setup.views));
    return views < 2 ? "any share of the views may still fight"
                     : fmt::format("fewer than 1 view in {:.0f} fights, with 95% confidence", views);
}

std::optional<std::string> warning_of_few_views(const Setup& setup) {
    if (!setup.on_surfaces() || setup.views >= fewest_telling_views) return std::nullopt;
    return fmt::format(
        "--views {} shows little: so few views miss fights that a player would see. Give at least {}.",
        setup.views, fewest_telling_views);
}

std::string describe_guesses(const Setup& setup) {
    std::string text;
    if (setup.is_engines_own()) text = "the engine's own depth; ";
    for (const Setting& setting : settings()) {
        if (!contains(setup.assumed, setting.name) || setting.text(setup).empty()) continue;
        if (setting.name == "format") {
            text += fmt::format("a {} depth buffer (--format sets it); ", setup.format);
        } else if (setting.name == "near") {
            text += fmt::format("a near plane of {} (--near sets it); ", setup.z_near);
        } else if (setting.name == "clip-range") {
            text +=
                fmt::format("the clip range {}, though a pass must hold under both; ", setting.text(setup));
        } else if (setting.name == "transform" && setup.transform == Transform::camera_relative) {
            text +=
                "the large coordinates are in the objects' positions (if they are in the vertices, add "
                "--transform separate); ";
        } else {
            text += fmt::format("{} {}; ", setting.name, setting.text(setup));
        }
    }
    if (setup.plane_ratio > 0 && setup.ortho == 0) {
        text += fmt::format(
            "the worst clip planes that the engine can choose by itself, with near at {} (if you fix them, "
            "add --plane-ratio 0); ",
            brief(map_depth(setup).passes.back().range.z_near));
    }
    return text;
}

std::string describe_assumptions(const Setup& setup) {
    const auto geometry = make_geometry(setup);
    return fmt::format("{}{}; {}. {}", describe_guesses(setup), geometry->describe(), describe_camera(setup),
                       geometry->is_sampled() ? "At the safe gap, " + describe_rate(setup)
                                              : "Real meshes need more: see --geometry surfaces");
}

std::string describe_settling(double from, double safe_gap) {
    return fmt::format(
        "Only the nearest views are this hard. From {0} outwards the safe gap is {1}; if the camera stays "
        "that "
        "far away, add --nearest {0}.",
        from, brief_up(safe_gap));
}

Notes remarks_on(const Check& check, const Engine& engine) {
    Notes remarks;
    if (engine.can("remark-unless-reversed") && !check.passes() && !pass_technique(check.setup).reversed)
        remarks.push_back({engine.lines("remark-unless-reversed")});
    const Setup& setup = check.setup;
    if (engine.can("remark-far-from-origin") && setup.origin_offset != 0 &&
        contains(setup.assumed, "transform"))
        remarks.push_back({engine.lines("remark-far-from-origin")});
    if (engine.can("remark-positive-offset") && !check.passes() && setup.polygon_offset[1] > 0)
        remarks.push_back({engine.lines("remark-positive-offset")});
    if (check.settles_from) remarks.push_back({describe_settling(*check.settles_from, *check.settled_safe)});
    remarks.push_back({"Assumed: " + check.assumed + "."});
    for (const std::string& sentence : check.warnings) remarks.push_back(warning(sentence));
    return remarks;
}

}  // namespace mts

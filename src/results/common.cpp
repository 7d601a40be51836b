#include "results/common.hpp"

#include <algorithm>

#include "settings/settings.hpp"

namespace mts {

Version this_version() { return {MTS_VERSION, result_schema}; }

WorstFight WorstFight::of(const std::optional<View>& view) {
    return view ? WorstFight{view->distance, view->gap, view->pose} : WorstFight{};
}

std::optional<View> WorstFight::view() const {
    if (!worst_distance || !worst_gap) return std::nullopt;
    return View{*worst_distance, *worst_gap, worst_pose.value_or(0)};
}

void Fault::add(const std::string& words, const std::optional<View>& view) {
    fault += (fault.empty() ? "" : ". Also, ") + words;
    if (view && !fault_distance)
        std::tie(fault_distance, fault_gap, fault_pose) = std::tie(view->distance, view->gap, view->pose);
}

std::optional<std::string> why_not_as_asked(const Setup& setup, const std::optional<Storage>& storage,
                                            std::optional<int> shader_bits) {
    constexpr int float32_bits = 23;
    if (storage && storage != find_format(setup.format).storage()) {
        const auto same = std::ranges::find(formats(), storage, &Format::storage);
        return fmt::format(
            "{} is really {} on this device; use another device{}", setup.format, storage->text(),
            same == formats().end() ? " or format"
                                    : ", or ask for what it draws with --format " + same->name);
    }
    if (setup.precision == Precision::mediump && shader_bits >= float32_bits)
        return "this device ignores mediump, and computes in float32; use one that does not, such as a phone "
               "or llvmpipe";
    return std::nullopt;
}

Replay Replay::alone(Setup setup, const View& view) {
    setup.first_pose = view.pose;
    setup.poses = 1;
    return {setup, view};
}

std::string Replay::command() const {
    const bool has_pose = view.pose >= setup.first_pose && view.pose < setup.first_pose + setup.poses;
    return command_line("probe", has_pose ? setup : alone(setup, view).setup, view.distance, view.gap);
}

}  // namespace mts

#include "results/common.hpp"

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

std::string Replay::command() const {
    Setup posed = setup;
    if (view.pose < setup.first_pose || view.pose >= setup.first_pose + setup.poses) {
        posed.first_pose = view.pose;
        posed.poses = 1;
    }
    return command_line("probe", posed, view.distance, view.gap);
}

}  // namespace mts

// The viewer's widgets.
#pragma once

#include "gl/handle.hpp"
#include "viewer/model.hpp"

namespace mts {

enum class Action { pause, step_back, step_forward, find_left, find_right, save, copy };

// Lays out one frame, and returns the buttons that were pressed.
std::vector<Action> draw_panels(ViewerModel& model, const std::array<Texture, 2>& pictures,
                                const std::string& device);

}  // namespace mts

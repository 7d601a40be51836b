#pragma once

#include "inspect/artifacts.hpp"

namespace mts {

struct ViewerStart {
    std::vector<Setup> setups;  // left and right
    double distance = 0;
    double gap = 0;
    const ArtifactScene* scene = nullptr;  // null: the planes
    std::vector<std::pair<std::string, Setup>> presets{};
    std::vector<Setup> scene_setups{};  // for each artifact scene
    std::string folder{};
    bool require_hardware = false;
};

// Returns when the window is closed.
void run_viewer(const ViewerStart& start);

}  // namespace mts

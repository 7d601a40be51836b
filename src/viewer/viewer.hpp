// The window: what it shows and can do, and its widgets.
#pragma once

#include <array>

#include "gl/objects.hpp"
#include "inspect/side_effects.hpp"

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

// What the viewer shows and can do, apart from any widget.
struct Side {
    Setup setup;
    Image picture{};
    std::optional<Rect> outline{};  // the kernel, within the picture
    std::string caption{};
    bool faulty = false;
};

class ViewerModel {
public:
    ViewerModel(Gpu& gpu, const ViewerStart& start);

    // Draws both sides again, if anything has changed. Returns whether it had.
    bool refresh();

    void step(int frames);
    void find_mts(std::size_t side);
    void save_png();
    std::string command_lines() const;
    void apply_preset(const Setup& preset);

    // The techniques to choose from, each as a set-up that has it.
    const std::vector<Setup>& techniques() const { return techniques_; }
    void choose_technique(std::size_t side, const Setup& source);

    int pose() const;
    std::string title() const;
    const ViewerStart& start() const { return start_; }

    std::array<Side, 2> sides;
    const ArtifactScene* scene;
    double distance;
    double gap;
    bool paused = false;
    std::string message;

private:
    void draw_planes(Side& side);
    void draw_surfaces(Side& side, const View& view);
    void draw_artifact(Side& side);
    ArtifactCase artifact_case(const Setup& setup) const;

    Gpu& gpu_;
    const ViewerStart& start_;
    std::vector<Setup> techniques_;
    int frame_ = 0;
    std::string drawn_;
};

// The viewer's widgets.
enum class Action { pause, step_back, step_forward, find_left, find_right, save, copy };

// Lays out one frame, and returns the buttons that were pressed.
std::vector<Action> draw_panels(ViewerModel& model, const std::array<Texture, 2>& pictures,
                                const std::string& device);

}  // namespace mts

#include "measure/controls.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "measure/safe_gap.hpp"

namespace mts {
namespace {

// Beside the one that fought. Few, since controls run at every point and only name a cause.
constexpr std::size_t control_poses = 7;

}  // namespace

// An unresolved point fights right up to the far plane, which says nothing of the steps at the point itself.
double Controls::gap() const {
    const bool linear = make_geometry(setup_)->has_linear_axis();
    return std::max(linear ? fight_.gap : std::min(fight_.gap, fight_.distance), float_step(fight_.distance));
}

bool Controls::cure(const Setup& changed) {
    try {
        TestScene scene(renderer_, changed);
        const bool cured = scene.geometry().is_sampled() ? cures_sample(scene) : cures_poses(scene);
        frames_ += scene.frames_drawn();
        return cured;
    } catch (const Unsupported&) {
        return false;
    }
}

bool Controls::cures_poses(TestScene& scene) const {
    std::vector<int> poses = scene.geometry().ordered_poses();
    poses.resize(std::min(poses.size(), control_poses));
    poses.insert(poses.begin(), fight_.pose);
    const double half = gap() / 2;
    return std::ranges::all_of(poses, [&](int pose) {
        return scene.judge(method_).judge_one(float_view(fight_.distance, half, pose)) == Verdict::clean;
    });
}

// Against the same few views without the change: the worst of many would look cured by the sample alone.
bool Controls::cures_sample(TestScene& scene) {
    if (!unchanged_) {
        TestScene original(renderer_, setup_);
        unchanged_ = sampled_safe_gap(original, fight_.distance, method_).value_or(HUGE_VAL);
        frames_ += original.frames_drawn();
    }
    const auto gap = sampled_safe_gap(scene, fight_.distance, method_);
    return gap && *unchanged_ > 0 && *gap <= *unchanged_ * 0.51;
}

}  // namespace mts

#include "measure/holes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/numbers.hpp"
#include "measure/cause.hpp"

namespace mts {
namespace {

// A rasteriser clips a triangle before it snaps what is left, so its grid makes no holes. The added one can.
std::vector<View> also_without_grid(const TestScene& scene, Method method, const std::vector<View>& holes) {
    if (holes.empty() || !scene.renderer().added_bits(scene.setup())) return holes;
    TestScene plain(scene.renderer(), with(scene.setup(), &Setup::grid, SubpixelGrid{}));
    const std::vector<Verdict> verdicts = plain.judge(method).judge(holes);
    std::vector<View> kept;
    for (std::size_t i = 0; i < holes.size(); ++i) {
        if (verdicts[i] == Verdict::white_missing) kept.push_back(holes[i]);
    }
    return kept;
}

const char* likely_cause(const TestScene& scene) {
    if (scene.setup().moves_its_near_plane())
        return "The engine fits its near plane to the scene, and so clips the nearest views, which were not "
               "judged. "
               "If the camera stays farther away, add --nearest";
    return scene.mapping().technique.stage == Stage::vertex
               ? "Depth from the vertex shader clips triangles in the wrong place, and loses those that "
                 "reach "
                 "behind the camera"
               : "Rounding moves it out of the clip range";
}

}  // namespace

std::string replay_of(const Setup& setup, const View& view) {
    Setup one = setup;
    one.first_pose = view.pose;
    one.poses = 1;
    return Replay{one, view}.command();
}

std::optional<std::string> describe_holes(const TestScene& scene, Method method, const RangeResult& found) {
    const DepthMapping& mapping = scene.mapping();
    const std::vector<View> holes = also_without_grid(scene, method, found.holes);
    // What rounding clips right at a plane was going to be clipped anyway, and boundaries get views of their
    // own.
    const auto hole = std::ranges::find_if(holes, [&](const View& view) {
        const DepthRange& range = mapping.pass_at(view.distance).range;
        const double room = std::abs(view.distance) / 8;
        return view.distance - room > range.z_near &&
               (view.distance + room < range.z_far || mapping.technique.infinite);
    });
    if (hole == holes.end()) return std::nullopt;
    // The search keeps only the first holes.
    const bool is_estimate =
        holes.size() < found.holes.size() && std::ssize(found.holes) < found.views_with_holes;
    return fmt::format(
        "the front surface is not drawn whole in {}{} of {} views, as at {}; no gap cures that. {}. Replay: "
        "{}",
        is_estimate ? "about " : "", found.views_with_holes * std::ssize(holes) / std::ssize(found.holes),
        found.views_drawn, brief(hole->distance), likely_cause(scene), replay_of(scene.setup(), *hole));
}

std::string describe_stretch(const TestScene& scene, const UndrawnStretch& stretch) {
    return fmt::format("the front surface is not drawn from {} to {}, so no gap is safe there: {}",
                       brief(stretch.nearest), brief(stretch.farthest),
                       why_white_is_missing(scene, stretch.hole));
}

}  // namespace mts

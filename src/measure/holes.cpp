#include "measure/holes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/numbers.hpp"
#include "measure/cause.hpp"
#include "scene/surfaces.hpp"

namespace mts {
namespace {

// In distances. At a tilt of 89 degrees, a few float32 steps of such a triangle's size move it by the whole
// distance.
constexpr double largest_placed_triangle = 1 << 15;

const char* cause_and_cure(const TestScene& scene) {
    if (scene.setup().moves_its_near_plane())
        return "The engine fits its near plane to the scene, and so clips the nearest views. If the camera "
               "stays farther away, say so with --nearest";
    return scene.mapping().technique.stage == Stage::vertex
               ? "Depth from the vertex shader loses triangles that reach behind the camera. Use smaller "
                 "ones (--triangle-size), or fragment depth"
               : "Rounding moves large triangles out of the clip range. Use smaller ones (--triangle-size)";
}

}  // namespace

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

void report_holes(const TestScene& scene, Method method, const RangeResult& found, const Sampler& judged,
                  SafeGap& safe) {
    const DepthMapping& mapping = scene.mapping();
    std::vector<View> holes = also_without_grid(scene, method, found.holes);
    // What rounding clips right at a plane was going to be clipped anyway, and boundaries get views of their
    // own.
    const auto is_at_a_plane = [&](const View& view) {
        const DepthRange& range = mapping.pass_at(view.distance).range;
        const double room = std::abs(view.distance) / 8;
        return view.distance - room <= range.z_near ||
               (view.distance + room >= range.z_far && !mapping.technique.infinite);
    };
    std::erase_if(holes, is_at_a_plane);
    // The default triangle suits the farthest distance. From so close, float32 cannot place it, and nobody
    // said that they have one.
    const double usual = longest_edge({}, judged.farthest);
    if (std::abs(scene.setup().triangle_size.value_or(usual) / usual - 1) < 0.01 && !mapping.ortho)
        std::erase_if(holes,
                      [&](const View& view) { return view.distance < usual / largest_placed_triangle; });
    if (holes.empty()) return;
    const View hole = std::ranges::max(holes, {}, &View::distance);
    // The search keeps only the first holes.
    const bool is_estimate =
        holes.size() < found.holes.size() && std::ssize(found.holes) < found.views_with_holes;
    const std::string words = fmt::format(
        "the front surface is not drawn whole in {}{} of {} views, as at {}; no gap cures that. {}",
        is_estimate ? "about " : "", found.views_with_holes * std::ssize(holes) / std::ssize(found.holes),
        found.views_drawn, brief(hole.distance), cause_and_cure(scene));
    if (hole.distance < judged.nearest) return safe.warnings.push_back(words + ".");
    safe.fault.add(words, hole);
}

std::string describe_stretch(const TestScene& scene, const UndrawnStretch& stretch) {
    return fmt::format("the front surface is not drawn from {} to {}, so no gap is safe there: {}",
                       brief(stretch.nearest), brief(stretch.farthest),
                       why_white_is_missing(scene, stretch.hole));
}

}  // namespace mts

// Views of surfaces in which the white one is not drawn whole.
#pragma once

#include "measure/safe_gap.hpp"
#include "search/undrawn_stretch.hpp"

namespace mts {

// A rasteriser clips a triangle before it snaps what is left, so its grid makes no holes. The added one can.
std::vector<View> also_without_grid(const TestScene& scene, Method method, const std::vector<View>& holes);

// Adds the holes that a search met, unless they are of no concern.
void report_holes(const TestScene& scene, Method method, const RangeResult& found, const Sampler& judged,
                  SafeGap& safe);

std::string describe_stretch(const TestScene& scene, const UndrawnStretch& stretch);

}  // namespace mts

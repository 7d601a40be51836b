// Views of surfaces in which the white one is not drawn whole, in words.
#pragma once

#include "measure/test_scene.hpp"
#include "search/range_search.hpp"
#include "search/undrawn_stretch.hpp"

namespace mts {

// The command that draws this one view again.
std::string replay_of(const Setup& setup, const View& view);

// A warning of the holes that a search met, unless they are of no concern.
std::optional<std::string> describe_holes(const TestScene& scene, Method method, const RangeResult& found);

std::string describe_stretch(const TestScene& scene, const UndrawnStretch& stretch);

}  // namespace mts

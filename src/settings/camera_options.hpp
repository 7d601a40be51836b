// Options that describe a camera in other terms, turned into the plain settings.
#pragma once

#include "settings/options.hpp"

namespace mts {

// Otherwise it would be the paper's, which is farther than most engines' and so kinder.
bool has_near_plane(const Options& options);
void assume_a_near_plane(Options& options);

// For check, advise and scan: surfaces are drawn with a GPU's grid, unless the user's own renderer draws
// them.
void default_to_gpu_grid(Options& options);

// Away from the world's origin, it matters how an engine multiplies its matrices. This applies [world].
void leave_the_origin(Options& options);

// Applies a pasted projection, a config's tables for this kind of camera and geometry, and `far = inf`.
void settle_camera(Options& options);

}  // namespace mts

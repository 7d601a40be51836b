// Which views stand for a range of distances. The range is cut into octaves, each half as far away as the one
// before, and an octave's views are spread evenly over it.
#pragma once

#include <vector>

#include "scene/geometry.hpp"

namespace mts {

struct Octave {
    double nearest;
    double farthest;
    double weight;  // its length over the farthest octave's, and so its share of evenly spread views
};

struct Sampler {
    double nearest;
    double farthest;
    double origin = 0;                 // octaves are counted from here
    std::vector<double> boundaries{};  // between layers, nearest first; each gets all the views

    // Both lists start with the farthest. Depth is coarsest just before a layer's far end, so each boundary
    // has an octave of its own that ends there.
    std::vector<Octave> octaves() const;
    std::vector<Octave> octaves_before_boundaries() const;

    Octave octave_up_to(double distance) const;

    // Numbers `first` to `first + count - 1`. The same numbers always give the same views.
    std::vector<View> views(const Octave& octave, int first, int count, double gap) const;
};

// Renard's preferred numbers, ten to a decade. Bounds are taken from them, and so print exactly.

// Level 0 is 1, and level 10 is 10.
double preferred_number(int level);

// The highest whose preferred number is at most `value`.
int level_at_most(double value);

}  // namespace mts

#include "search/sampler.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/numbers.hpp"
#include "core/random.hpp"

namespace mts {
namespace {

// An origin at the near plane has no last octave. Those past this many are too short to differ.
constexpr std::size_t max_octaves_from_near = 13;

constexpr std::array preferred{100, 125, 160, 200, 250, 320, 400, 500, 630, 800};

}  // namespace

Octave Sampler::octave_up_to(double distance) const {
    const double length = distance - origin;
    return {std::max(origin + length / 2, nearest), distance, length / (farthest - origin)};
}

std::vector<Octave> Sampler::octaves() const {
    std::vector<Octave> all{octave_up_to(farthest)};
    while (all.back().nearest > nearest && (origin == 0 || all.size() < max_octaves_from_near))
        all.push_back(octave_up_to(all.back().nearest));
    return all;
}

std::vector<Octave> Sampler::octaves_before_boundaries() const {
    std::vector<Octave> all;
    for (const double boundary : boundaries) {
        if (boundary > nearest && boundary < farthest) all.insert(all.begin(), octave_up_to(boundary));
    }
    return all;
}

std::vector<View> Sampler::views(const Octave& octave, int first, int count, double gap) const {
    std::vector<View> views;
    for (int pose = first; pose < first + count; ++pose) {
        double distance = origin + seeded_distance_up_to(pose, octave.farthest - origin);
        // The range may begin within this octave.
        if (distance < nearest)
            distance = std::lerp(nearest, octave.farthest, 2 * seeded_distance_up_to(pose, 1) - 1);
        views.push_back({distance, gap, pose});
    }
    return views;
}

double preferred_number(int level) {
    const int decade = (level + 1000) / 10 - 100;
    return *try_number(std::to_string(preferred.at(static_cast<std::size_t>(level - 10 * decade))) + "e" +
                       std::to_string(decade - 2));
}

int level_at_most(double value) {
    int level = static_cast<int>(std::floor(10 * std::log10(value))) + 2;
    while (preferred_number(level) > value) --level;
    return level;
}

}  // namespace mts

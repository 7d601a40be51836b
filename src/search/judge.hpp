// All that the searches know of rendering.
#pragma once

#include <span>
#include <vector>

#include "core/fields.hpp"
#include "core/floats.hpp"

namespace mts {

// One frame: the two planes at float32 distances, in one pose.
struct Trial {
    float white;
    float black;
    int pose;

    double gap() const { return static_cast<double>(black) - white; }
};

enum class Verdict {
    clean,          // both planes covered the kernel, and white won everywhere
    fight,          // some black shows
    black_missing,  // all white, but black was clipped or lost to the cleared depth, so that proves nothing
    white_missing,  // the background shows
};

// A view of surfaces in which either is not drawn proves nothing, and is left out. That must leave a fair
// number: steep views lose the black surface past the far plane long before face-on ones do.
inline bool enough_were_drawn(long long clean, long long views) { return clean > 0 && 10 * clean >= views; }

// `fast` judges by occlusion queries, and has readback confirm what decides a result.
MTS_ENUM(Method, fast, readback)

class Judge {
public:
    virtual ~Judge() = default;

    // Several trials at once, so that a GPU need not stall after each.
    virtual std::vector<Verdict> judge(std::span<const Trial> trials) = 0;

    // For each trial, a number that is lower the likelier it is to fight; or nothing. It draws no frame,
    // and only ever decides in which order frames are drawn.
    virtual std::vector<double> clearances(std::span<const Trial> /*trials*/) { return {}; }

    Verdict judge_one(const Trial& trial) { return judge({&trial, 1}).front(); }
};

// The trial for a distance and a gap as a user gives them: black is at float32(distance + gap).
inline Trial trial_for(double distance, double gap, int pose) {
    return {static_cast<float>(distance), float_behind(distance, gap), pose};
}

}  // namespace mts

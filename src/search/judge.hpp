// All that the searches know of rendering.
#pragma once

#include <span>
#include <vector>

#include "core/fields.hpp"
#include "core/floats.hpp"
#include "scene/geometry.hpp"

namespace mts {

// A view as the paper's searches hold it: both objects at float32 distances.
struct FloatView {
    float white;
    float black;
    int pose;

    double gap() const { return static_cast<double>(black) - white; }
    operator View() const { return {white, gap(), pose}; }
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

// `fast` judges many views at once, and is held to readback, which draws each in a frame of its own.
MTS_ENUM(Method, fast, readback)

// Views in, a verdict for each out. OpenGL is behind it here, and a rule in tests.
class Judge {
public:
    virtual ~Judge() = default;

    // A GPU takes as long to answer for thousands of views as for one, so ask for as many as are known.
    virtual std::vector<Verdict> judge(std::span<const View> views) = 0;

    // Whether the white object, drawn alone, leaves some of its pixels uncovered.
    virtual bool has_holes(const View& view) { return judge_one(view) == Verdict::white_missing; }

    // For each view, a number that is lower the likelier it is to fight; or nothing. It draws no frame, and
    // only ever decides in which order frames are drawn.
    virtual std::vector<double> clearances(std::span<const View> /*views*/) { return {}; }

    virtual long long frames_drawn() const { return 0; }

    Verdict judge_one(const View& view) { return judge({&view, 1}).front(); }
};

inline std::vector<View> views_of(std::span<const FloatView> trials) {
    return {trials.begin(), trials.end()};
}

// The view for a distance and a gap as a user gives them: black is at float32(distance + gap).
inline FloatView float_view(double distance, double gap, int pose) {
    return {static_cast<float>(distance), float_behind(distance, gap), pose};
}

}  // namespace mts

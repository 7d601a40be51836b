// A control measurement changes one factor of a set-up that fights, and asks whether half the gap then does.
#pragma once

#include "measure/test_scene.hpp"

namespace mts {

class Controls {
public:
    // `fight` is the widest fight found.
    Controls(Renderer& renderer, const Setup& setup, const View& fight, Method method)
        : renderer_(renderer), setup_(setup), fight_(fight), method_(method) {}

    Renderer& renderer() const { return renderer_; }
    const Setup& setup() const { return setup_; }
    const View& fight() const { return fight_; }
    long long frames() const { return frames_; }

    // The gap that is to be halved.
    double gap() const;

    bool cure(const Setup& changed);

private:
    bool cures_poses(TestScene& scene) const;
    bool cures_sample(TestScene& scene);

    Renderer& renderer_;
    const Setup& setup_;
    View fight_;
    Method method_;
    std::optional<double> unchanged_;
    long long frames_ = 0;
};

}  // namespace mts

// Near the answer, whether a pose of the planes fights is partly the luck of how its vertices round. Running
// the vertex shader alone shows that luck for a small part of a frame's price, so a search can start with the
// unlucky poses.
#pragma once

#include "render/painter.hpp"
#include "scene/geometry.hpp"

namespace mts {

class PoseRounding {
public:
    PoseRounding(Gpu& gpu, const Setup& setup) : gpu_(gpu), setup_(setup) {}

    bool is_worth_measuring(std::size_t frames, const Frame& first) const;

    // As Judge::clearances(). `drawing` is the painter that the frames are meant for.
    std::vector<double> clearances(std::span<const Frame> frames, const Painter& drawing);

private:
    Gpu& gpu_;
    Setup setup_;
    std::optional<Painter> capturing_;
    bool unsupported_ = false;
};

}  // namespace mts

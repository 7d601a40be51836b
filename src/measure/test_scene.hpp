// A set-up's geometry on a renderer, with the judges that the searches ask.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "measure/renderer.hpp"
#include "settings/setup.hpp"

namespace mts {

// Where a geometry fits in the clip range. Geometry alone; whether it is really drawn there is measured.
class FittingRange {
public:
    explicit FittingRange(const Setup& setup);

    float nearest() const { return nearest_; }
    float farthest() const { return farthest_; }

    // How far back the black plane is tried. With no far plane, far enough that its depth has run out.
    float last_behind(float white) const;

    // Why a plane does not fit at this distance, if it does not.
    std::optional<std::string> why_clipped(double distance) const;

private:
    std::string name_;
    bool cover_kernel_ = true;
    bool infinite_;
    float nearest_;
    float farthest_;
};

class TestScene {
public:
    // Throws Unsupported if the renderer lacks something.
    TestScene(Renderer& renderer, const Setup& setup)
        : renderer_(renderer), setup_(setup), mapping_(map_depth(setup)), geometry_(make_geometry(setup)) {
        judge(Judging::fast);
    }

    Renderer& renderer() const { return renderer_; }
    const Setup& setup() const { return setup_; }
    const DepthMapping& mapping() const { return mapping_; }
    const Geometry& geometry() const { return *geometry_; }

    Judge& judge(Judging judging) {
        if (judging == Judging::fast && !renderer_.has_quick_judge()) judging = Judging::readback;
        std::unique_ptr<Judge>& judge = judges_.at(static_cast<std::size_t>(judging));
        if (!judge) judge = renderer_.make_judge(setup_, *geometry_, judging);
        return *judge;
    }
    Judge& judge(Method method) { return judge(method == Method::fast ? Judging::fast : Judging::readback); }
    Judge& readback() { return judge(Judging::readback); }

    long long frames_drawn() const {
        long long frames = 0;
        for (const auto& judge : judges_) frames += judge ? judge->frames_drawn() : 0;
        return frames;
    }

private:
    Renderer& renderer_;
    Setup setup_;
    DepthMapping mapping_;
    std::unique_ptr<Geometry> geometry_;
    std::array<std::unique_ptr<Judge>, 3> judges_;
};

}  // namespace mts

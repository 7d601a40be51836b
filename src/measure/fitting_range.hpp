// Where a geometry fits in the clip range. Geometry alone; whether it is really drawn there is measured.
#pragma once

#include <optional>
#include <string>

#include "settings/setup.hpp"

namespace mts {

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

}  // namespace mts

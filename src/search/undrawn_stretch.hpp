// A search leaves out a view in which the white surface is not drawn. That is fair for a crack or a rare
// hole. Where a whole stretch of distances is left out, nothing was judged there.
#pragma once

#include <optional>

#include "search/judge.hpp"
#include "search/sampler.hpp"

namespace mts {

struct UndrawnStretch {
    double nearest;
    double farthest;
    View hole;  // one of its views
};

// Passes views on to a judge, and remembers where the holes were.
class HoleWatch final : public Judge {
public:
    explicit HoleWatch(Judge& judge) : judge_(judge) {}

    std::vector<Verdict> judge(std::span<const View> views) override;

    // The longest one within the sampler's range that new views bear out.
    std::optional<UndrawnStretch> find_stretch(const Sampler& sampler, double gap);

private:
    std::vector<UndrawnStretch> runs_of_holes(const Sampler& sampler);

    Judge& judge_;
    std::vector<View> holes_;
    std::vector<double> drawn_at_;
};

}  // namespace mts

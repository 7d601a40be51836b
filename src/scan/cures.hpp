// Which of the adviser's changes cure a model's failing pairs. Each is confirmed by the rule that failed
// them.
#pragma once

#include "advice/fixes.hpp"
#include "scan/flicker_log.hpp"
#include "scan/measured_pairs.hpp"

namespace mts {

struct ModelFix {
    Fix fix;
    bool moves_to_origin = false;   // as well
    std::set<std::size_t> pairs{};  // that it cures
};

class CureSearch {
public:
    // `failing` has the worst first.
    CureSearch(const World& world, const Question& question, const MeasuredPairs& measured,
               std::vector<std::size_t> failing);

    // No depth set-up can separate faces that coincide.
    bool may_be_cured(std::size_t pair, bool strict) const;

    // The change of set-up that cures the most, with the least work.
    ModelFix by_strict_rule() const;
    ModelFix by_what_is_seen(const Runner& runner, const FlickerLog& watch, long min_pixels) const;

    // A polygon offset, for thin parts that lie on others.
    ModelFix for_decals() const;

private:
    std::vector<ModelFix> candidates(bool strict) const;

    const World& world_;
    const Question& question_;
    const Requirement& range_ = question_.requirements.front();
    const MeasuredPairs& measured_;
    std::vector<std::size_t> failing_;
};

}  // namespace mts

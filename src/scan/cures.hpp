// Which of the adviser's fixes cure a model's failing pairs. Each is confirmed by measurement.
#pragma once

#include "scan/verdicts.hpp"

namespace mts {

struct ModelFix {
    Fix fix;
    bool moves_to_origin = false;   // as well
    std::set<std::size_t> pairs{};  // that it cures
};

struct ModelFixes {
    std::size_t failing = 0;
    std::size_t curable = 0;  // of those. No depth set-up can separate faces that touch
    ModelFix of_setup{};      // the one that cures the most, with the least work
    ModelFix offset{};        // a polygon offset, for thin parts that lie on others
};

ModelFixes find_cures(const ScanJob& job, const MeasuredPairs& measured, const ModelViews& views,
                      const std::vector<PairVerdict>& verdicts);

}  // namespace mts

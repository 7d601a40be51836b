// Which pairs fail, and in which order a reader should see them.
#pragma once

#include "scan/looking.hpp"

namespace mts {

struct PairVerdict {
    std::size_t pair;
    PartNumbers
        shown_by;  // whose worst view stands for it: its own parts, unless it is a copy that is not drawn
    bool fails;
    long together;  // see Failures
};

// One for each pair, the worst first.
std::vector<PairVerdict> decide(const FailRule& rule, const MeasuredPairs& measured, const ModelViews& views);

}  // namespace mts

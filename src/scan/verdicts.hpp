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

// A line of the summary for people. It stands for the verdicts that repeat the same two meshes.
struct SummaryLine {
    std::size_t verdict;  // the first of them
    long repeats = 0;
};

// Of those that fail.
std::vector<SummaryLine> summary_lines(const World& world, const MeasuredPairs& measured,
                                       const std::vector<PairVerdict>& verdicts);

// Gives all the views to each pair that passes only because a few of them were clean.
MeasuredPairs confirm_passes(const ScanJob& job, MeasuredPairs measured, const ModelViews& views);

}  // namespace mts

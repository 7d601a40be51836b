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

constexpr std::size_t max_summary_lines = 10;

// Only those that fail, unless there is room for all. Past the first few, people get only a count.
std::vector<SummaryLine> summary_lines(const World& world, const MeasuredPairs& measured,
                                       const std::vector<PairVerdict>& verdicts);

// Gives all the views to each pair that will be printed, and to each that passes only because it seemed safe.
MeasuredPairs confirm_what_matters(const ScanJob& job, MeasuredPairs measured, const ModelViews& views);

}  // namespace mts

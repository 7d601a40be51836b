// A scan from start to end. What it returns is figures alone: scan_report/ has the words and the pictures.
#pragma once

#include "scan/looking.hpp"

namespace mts {

// Which pairs fail, and in which order a reader should see them.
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

// Which of the adviser's fixes cure a model's failing pairs. Each is confirmed by measurement.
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

struct Scan {
    ScanLimits limits;
    LeftOut left_out;
    MeasuredPairs measured;
    std::optional<ModelViews> views;  // empty if there was nothing to look for
    std::vector<PairVerdict> verdicts;
    ModelFixes fixes;
};

Scan scan_model(const ScanJob& job);

// For parts whose offset the user has not named. They get the weakest that keeps them steady, which goes into
// the job.
Scan scan_with_offset_parts(ScanJob& job);

}  // namespace mts

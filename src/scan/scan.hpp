// A scan from start to end. What it returns is figures alone: scan_report/ has the words and the pictures.
#pragma once

#include "scan/cures.hpp"

namespace mts {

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

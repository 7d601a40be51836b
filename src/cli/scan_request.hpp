// What `scan` is asked, for both its scans and its replays.
#pragma once

#include "cli/bench.hpp"
#include "scan_report/close_up.hpp"
#include "scan_report/wording.hpp"

namespace mts {

struct ScanRequest {
    Names models;
    ScanChoices choices;
    FixLimits limits;
    DeviceRequest device;
    bool quiet;
    bool verbose;
    std::variant<std::monostate, FightNumbers, PairInView> replay{};

    BenchRequest bench_with(const Setup& setup) const;

    // Into the folder of --snapshots. Returns its path from the result's folder, or else from the current
    // one.
    std::string save_picture(const Outputs& outputs, const std::string& model, const std::string& label,
                             const Image& picture) const;
};

ScanRequest read_scan(const Options& given);

// Draws the one view of --replay.
ExitCode replay_scan(const ScanRequest& request, const Outputs& outputs);

}  // namespace mts

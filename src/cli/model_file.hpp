// A model, with the user's options as they apply to it.
#pragma once

#include "cli/output.hpp"
#include "core/error.hpp"
#include "core/image.hpp"
#include "scan_report/wording.hpp"

namespace mts {

bool names_a_camera(const Options& options);
FailRule read_fail_rule(const Options& options, Size viewport);

struct ModelFile {
    ModelFile(Options given, std::string model_path);

    // Also fits the set-up to it.
    Requirement settle_range();

    ScanNames names(const Origin& origin) const;

    // Into the folder of --snapshots. Returns its path from the result's folder, or else from the current
    // one.
    std::string save_picture(const Outputs& outputs, const std::string& label, const Image& picture) const;

    Options options;
    std::string path;
    Names unmatched;  // each a flag, with an item of its list that names no part
    World world;
    Notes notes;
    Setup setup;
    PairSearch search;
};

// Draws the one view of --replay.
ExitCode replay_scan(const Options& options, const Outputs& outputs);

}  // namespace mts

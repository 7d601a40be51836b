// Which pictures a scan gets: an overview, and close-ups of the pairs that fail.
#pragma once

#include "scan_gl/gl_scan_renderer.hpp"
#include "scan_report/summary.hpp"

namespace mts {

// Returns the picture's path.
using SavePicture = std::function<std::string(const std::string& label, const Image& picture)>;

// Puts their paths into the rows.
void take_pictures(const ScanJob& job, const Scan& scan, const Runner& runner, const SavePicture& save,
                   ScannedModel& model);

}  // namespace mts

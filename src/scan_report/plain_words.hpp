// The few lines that a person reads first: the verdict, the worst places, one thing to do, and what was
// assumed.
#pragma once

#include "scan_report/summary.hpp"

namespace mts {

// Fills in the model's `plain` text from its rows and notes. `marked` is the path of its marked model, if it
// has one.
void word_plainly(const ScanJob& job, const Scan& scan, const ScanNames& names, const std::string& marked,
                  ScannedModel& model);

// With several models, only the worst place of each.
std::string plain_summary(const std::vector<ScannedModel>& models);

}  // namespace mts

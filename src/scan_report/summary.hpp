// The outcome of scanning one model or several, for gates and for people.
#pragma once

#include "results/gate.hpp"
#include "scan_report/wording.hpp"

namespace mts {

struct ScannedModel {
    std::string path;
    std::string error{};  // why it could not be scanned
    std::vector<ScannedPair> rows{};
    std::vector<SummaryLine> lines{};
    Notes notes{};
    double distance = 0;
};

// A case for each row, and for each model that could not be scanned.
GateReport full_report(const std::vector<ScannedModel>& models, bool strict);

// The worst few, with repeats folded. With several models, a line for each.
GateReport short_report(const std::vector<ScannedModel>& models, bool strict);

// Fails the full report for each warning of a pair or a model, and says so in both headlines.
void fail_on_warnings(const std::vector<ScannedModel>& models, GateReport& full, GateReport& shown);

}  // namespace mts

// The outcome of scanning one model or several, for gates.
#pragma once

#include "results/gate.hpp"
#include "scan_report/wording.hpp"

namespace mts {

struct PlainWords {
    std::string verdict;
    Names places;
    std::string advice;
    std::string assumed;
};

struct ScannedModel {
    std::string path;
    std::string error{};  // why it could not be scanned
    std::vector<ScannedPair> rows{};
    std::vector<SummaryLine> lines{};
    Notes notes{};
    double distance = 0;
    std::vector<std::vector<FaceList>> faces{};  // by row, if they were asked for
    PlainWords plain{};
    std::vector<GateCase> unjudged{};  // each keeps it from passing

    // Without the path in front.
    std::string error_alone() const {
        return error.starts_with(path + ": ") ? error.substr(path.size() + 2) : error;
    }
};

std::string headline_of(const std::vector<ScannedModel>& models, bool strict);

// The part of the model, or of the distances, that the scan did not look at.
std::vector<GateCase> what_was_not_judged(const ScanJob& job, const Scan& scan);

// A case for each row, for each model that could not be scanned, and for what was not judged.
GateReport full_report(const std::vector<ScannedModel>& models, bool strict);

// Fails the report for each warning of a pair or a model. Returns a sentence that says so, or nothing.
std::string fail_on_warnings(const std::vector<ScannedModel>& models, GateReport& report);

// Every pair, with the commands that draw its fights again.
GateReport with_every_pair(GateReport report);

}  // namespace mts

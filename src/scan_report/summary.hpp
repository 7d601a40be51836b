// The outcome of scanning one model or several, in words, rows and files.
#pragma once

#include "results/check.hpp"
#include "results/gate.hpp"
#include "scan/model_file.hpp"
#include "scan/scan.hpp"

namespace mts {

// A scan in words: a row for each pair, and notes on the whole model.

// A fight of two of a model's triangles, by their numbers in the file's order.
struct FightNumbers {
    std::uint32_t front = 0;
    std::uint32_t back = 0;
    bool behind = false;
    int pose = 0;

    // As --replay takes them.
    std::string text() const;
    static FightNumbers parse(std::string_view text);
};

// What it takes to write a scan's commands and rows.
struct ScanNames {
    std::string model;        // its path
    std::string model_words;  // the same for a shell, with the flags that it takes to scan it again
    std::string rule_words;   // the flags that say which pairs fail, each with a space before it
    Origin origin;

    static ScanNames of(const ModelFile& file, const Origin& origin);
};

// Ready for a shell. It names the camera, so that the model's own cannot take its place.
std::string scan_line(const ScanNames& names, const Setup& setup, const Requirement& range,
                      SubpixelGrid default_grid);

std::string place_text(const glm::dvec3& point);
std::string describe_changes(const ModelFix& fix, const World& world);
std::string describe_offset(const ScanJob& job, const Fix& fix, const std::string& part);

// The one change to the model that cures this pair, in a few words.
std::string change_to_model(const ScanJob& job, const Scan& scan, const PartPair& pair);

// One for each verdict.
std::vector<ScannedPair> rows_of(const ScanJob& job, const Scan& scan, const ScanNames& names);

// The model's size, the depth set-up, the camera and the rate.
std::string describe_scan(const World& world, const Setup& setup);

// If it is larger than the clip range, with the likely unit.
std::optional<std::string> describe_misfit(const World& world, const Setup& setup);

// What was left out, what was assumed, and the cures.
Notes notes_on(const ScanJob& job, const Scan& scan, const ScanNames& names);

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

// The few lines that a person reads first: the verdict, the worst places, one thing to do, and what was
// assumed.

// Fills in the model's `plain` text from its rows and notes. `marked` is the path of its marked model, if it
// has one.
void word_plainly(const ScanJob& job, const Scan& scan, const ScanNames& names, const std::string& marked,
                  ScannedModel& model);

// With several models, only the worst place of each.
std::string plain_summary(const std::vector<ScannedModel>& models);

// Where a model flickers, for other programs to show or to mend.

// A GLB file of the patches that flicker, in the model's own coordinates, with a node for each row that
// fails.
std::string marked_model(const ScanJob& job, const Scan& scan, const std::vector<ScannedPair>& rows);

// The triangles of the pair's two parts that lie close.
std::vector<FaceList> face_lists(const World& world, const PartPair& pair);

}  // namespace mts

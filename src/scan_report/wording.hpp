// A scan in words: a row for each pair, and notes on the whole model.
#pragma once

#include "results/scan.hpp"
#include "scan/model_file.hpp"
#include "scan/scan.hpp"

namespace mts {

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

}  // namespace mts

// What a scan says of each pair.
#pragma once

#include "results/gate.hpp"
#include "results/scan.hpp"
#include "scan/cures.hpp"
#include "settings/sweep.hpp"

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

// Ready for a shell. It names the camera, so that the model's own cannot take its place.
std::string scan_line(const std::string& model_words, const Setup& setup, const Requirement& range);
std::string replay_line(const std::string& model_words, const Setup& setup, const Requirement& range,
                        const std::string& fight);

// The depth set-up, the camera and the rate.
std::string describe_scan(const Setup& setup);

std::string explain_pair(const PartPair& pair, const FacesResult& result, double distance);

// `safe_gap` holds for any two of the model's triangles.
std::string cure_in_model(const ScannedPair& row, const PartPair& pair, std::optional<double> safe_gap);

std::string describe_cure(const ModelFix& cure, const World& world);

std::string place_text(const glm::dvec3& point);

// The first `outside` of them are from outside.
std::string describe_views(const World& world, const std::vector<OrbitCamera>& views, std::size_t outside,
                           std::optional<double> nearest);

// `together` is 0 for a pair that counts alone.
std::string describe_pixels(long pixels, long together);

std::string describe_unseen(std::ptrdiff_t pairs, long min_pixels, bool went_inside);

GateCase gate_case(const ScannedPair& row);

}  // namespace mts

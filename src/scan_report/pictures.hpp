// A scan's pictures. A close-up shows a pair's flicker in its surroundings.
#pragma once

#include "render/gpu.hpp"
#include "scan/flicker_log.hpp"
#include "scan/measured_pairs.hpp"
#include "scan_gl/gl_scan_renderer.hpp"
#include "scan_report/summary.hpp"

namespace mts {

constexpr glm::vec3 paper_colour{255, 255, 255};
constexpr glm::vec3 flicker_colour{225, 30, 30};

Pixel to_pixel(const glm::vec3& colour);

// From about 0.4 to 0.9, lit from over the viewer's shoulder.
float brightness_of(const Triangle& triangle, const ExactView& view);

// Two parts, and a view of them.
struct PairInView {
    std::uint32_t front = 0;
    std::uint32_t back = 0;
    OrbitCamera view;

    // The view may be of another pair, which stands for this one.
    static PairInView of(const PartPair& pair, const WorstView& worst) {
        const auto [low, high] = worst.flicker.parts;
        const bool low_in_front = pair.front == low || pair.back == high;
        return {low_in_front ? low : high, low_in_front ? high : low, worst.camera};
    }

    // As --replay takes it.
    std::string text() const;
    static std::optional<PairInView> parse(std::string_view text);
};

struct CloseUp {
    long pixels = 0;
    Image picture;
    MTS_FIELDS(pixels, picture)
};

// The front part is blue, the back one yellow, and the flicker red.
struct CloseUpTask {
    Model model;
    ModelDrawing drawing;
    std::vector<PairInView> pairs;
    MTS_FIELDS(model, drawing, pairs)

    std::vector<CloseUp> run(Gpu& gpu) const;
};

// A pair's faces drawn by themselves once more, for a picture.
struct FacesReplay {
    bool fights = false;
    Image picture;
    MTS_FIELDS(fights, picture)
};

// One view, by readback. The picture also shows more triangles of the same two meshes, three corners each.
struct FacesReplayTask {
    Setup setup;
    FacePair faces;
    View view;
    std::vector<glm::vec3> more_front;
    std::vector<glm::vec3> more_back;
    // The nearest fight may be one pixel, or too close to make out. The picture may be of a plainer one up to
    // here.
    std::optional<double> farthest_picture{};
    MTS_FIELDS(setup, faces, view, more_front, more_back, farthest_picture)

    FacesReplay run(Gpu& gpu) const;
};

// A group's fight, with the faces around it.
FacesReplayTask replay_of(const ScanJob& job, const PartPair& pair, const PairGroup& group);

// Which pictures a scan gets: an overview, and close-ups of the pairs that fail.

// Returns the picture's path.
using SavePicture = std::function<std::string(const std::string& label, const Image& picture)>;

// Puts their paths into the rows.
void take_pictures(const ScanJob& job, const Scan& scan, const Runner& runner, const SavePicture& save,
                   ScannedModel& model);

}  // namespace mts

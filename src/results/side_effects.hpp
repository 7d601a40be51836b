// What a technique breaks, and what it costs.
#pragma once

#include "results/common.hpp"

namespace mts {

struct Artifact {
    Setup setup;
    std::string scene;
    Status status = Status::ok;
    std::string reason;
    std::optional<long> wrong_pixels;
    std::optional<long> pixels;
    std::optional<long> frames;
    std::optional<long> wrong_frames;
    std::optional<double> distance;
    std::optional<double> gap;
    std::optional<double> triangle_size;
    std::optional<double> largest_safe_triangle;
    std::optional<double> shake_pixels;
    Origin origin;
    MTS_FIELDS(setup, scene, status, reason, wrong_pixels, pixels, frames, wrong_frames, distance, gap,
               triangle_size, largest_safe_triangle, shake_pixels, origin)
};

MTS_ENUM(TimeSource, wall, gpu)

struct Cost {
    Setup setup;
    std::string workload;
    Status status = Status::ok;
    std::string reason;
    std::optional<double> ms;
    std::optional<double> ratio;
    std::optional<double> spread;
    std::optional<TimeSource> clock;
    std::optional<int> rounds;
    std::optional<int> repeats;
    std::optional<int> bytes_per_sample;
    Origin origin;
    MTS_FIELDS(setup, workload, status, reason, ms, ratio, spread, clock, rounds, repeats, bytes_per_sample,
               origin)
};

}  // namespace mts

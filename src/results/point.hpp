// A set-up at one distance: by theory, measured, and probed at one gap; and its side effects.
#pragma once

#include "results/common.hpp"
#include "search/judge.hpp"

namespace mts {

struct Theory {
    std::optional<double> predicted;
    std::optional<double> vertex_limit;
    MTS_FIELDS(predicted, vertex_limit)
    bool operator==(const Theory&) const = default;
};

struct Prediction {
    Setup setup;
    double distance = 0;
    Theory theory;
    std::string reason;
    Version version;
    MTS_FIELDS(setup, distance, theory, reason, version)
};

struct Point {
    Setup setup;
    double distance = 0;
    Status status = Status::ok;
    std::optional<double> mts;
    std::optional<double> fights_at;
    std::optional<int> fight_pose;
    std::optional<Limit> limited_by;
    Theory theory;
    std::optional<Status> safe_status;  // empty if `safe` was not asked for
    std::optional<double> safe;
    WorstFight worst;
    std::string reason;
    std::optional<Storage> storage;
    std::optional<int> shader_bits;
    std::optional<long> pixels;
    std::optional<long long> frames;
    std::optional<Method> method;
    std::optional<bool> queries_overruled;
    Origin origin;
    Fault fault;  // that the search for `safe` met
    MTS_FIELDS(setup, distance, status, mts, fights_at, fight_pose, limited_by, theory, safe_status, safe,
               worst, reason, storage, shader_bits, pixels, frames, method, queries_overruled, origin, fault)

    Setup as_drawn() const { return with_worst_planes(setup, distance); }

    // The fight just below `mts`.
    std::optional<View> fight() const {
        return fights_at ? std::optional(View{distance, *fights_at, fight_pose.value_or(0)}) : std::nullopt;
    }
};

MTS_ENUM(ProbeVerdict, clean, fight)

struct Probe {
    Setup setup;
    double distance = 0;
    double gap = 0;  // as rendered
    ProbeVerdict verdict = ProbeVerdict::clean;
    long fighting_poses = 0;
    std::optional<int> fight_pose;
    long worst_pixels = 0;
    long long ties = 0;
    long long inversions = 0;
    long pixels = 0;
    std::string reason;
    Origin origin;
    MTS_FIELDS(setup, distance, gap, verdict, fighting_poses, fight_pose, worst_pixels, ties, inversions,
               pixels, reason, origin)
};

// What a technique breaks, and what it costs.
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

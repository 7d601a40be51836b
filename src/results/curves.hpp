// A measure file, held compactly enough for millions of rows: settings once a curve, and numbers by point.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/record.hpp"
#include "results/columns.hpp"

namespace mts {

struct Fight {
    double distance;
    double gap;
    int pose;
};

// The fight just below a row's `mts`, and the one that sets its `safe`.
std::optional<Fight> read_fight(const Record& row);
std::optional<Fight> read_worst_fight(const Record& row);

struct CurvePoint {
    double distance;
    double mts;
    double safe;
    std::optional<Fight> fight;
    std::optional<Fight> worst_fight;
    std::uint32_t line;
    Status status;
    std::optional<Status> safe_status;  // empty if `safe` was not asked for
};

struct Curve {
    std::string cells;  // the settings, one a line, in the order of their table
    std::string storage;
    std::vector<CurvePoint> points;  // by distance

    Setup setup() const;
};

struct CurveFile {
    std::string path;
    std::vector<Curve> curves;
    std::set<std::string> renderers;
    std::set<std::string> drivers;
    std::set<std::string> shards;
    bool software = false;
};

// Refuses an unfinished run, and a point that is there twice.
CurveFile read_curves(const std::string& path);

}  // namespace mts

// A measure file, held compactly enough for millions of rows: settings once a curve, and numbers by point.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "results/point.hpp"

namespace mts {

struct CurvePoint {
    double distance;
    double mts;
    double safe;
    std::optional<View> fight;
    std::optional<View> worst_fight;  // or the view that shows its fault
    std::uint32_t line;
    Status status;
    std::optional<Status> safe_status;  // empty if `safe` was not asked for
    bool has_fault;
};

struct Curve {
    Setup setup;
    std::optional<Storage> storage;
    std::vector<CurvePoint> points;             // by distance
    std::optional<std::string> not_as_asked{};  // why the device or the engine drew something else
    std::vector<Setup> meant_today{};           // if a later release reads its config otherwise
};

struct CurveFile {
    std::string path;
    std::vector<Curve> curves;
    std::set<std::string> renderers;
    std::set<std::string> drivers;
    std::set<std::string> shards;
    bool software = false;
    std::string version;
};

// For points that were measured after the file was written.
void add_points(Curve& curve, const std::vector<Point>& points);

// Refuses an unfinished run, and a point that is there twice.
CurveFile read_curves(const std::string& path);

// A renderer's name without what belongs to its driver: versions, the kernel's release, and the names of the
// driver and of its compiler. Equal for the same card after an update.
std::string device_in_name(std::string_view renderer);

}  // namespace mts

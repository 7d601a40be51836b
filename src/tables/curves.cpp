#include "tables/curves.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/error.hpp"
#include "settings/settings.hpp"
#include "tables/old_files.hpp"
#include "tables/reader.hpp"

namespace mts {
namespace {

CurvePoint compact(const Point& point, std::size_t line) {
    if (point.safe_status == Status::ok && !point.safe)
        throw InputError("safe_status is ok, but safe is empty");
    return {point.distance,
            point.mts.value_or(0),
            point.safe.value_or(0),
            point.fight(),
            point.fault.view() ? point.fault.view() : point.worst.view(),
            static_cast<std::uint32_t>(line),
            point.status,
            point.safe ? Status::ok : point.safe_status,
            has_fault(point)};
}

void sort_points(Curve& curve, const std::string& path) {
    auto& points = curve.points;
    std::stable_sort(points.begin(), points.end(),
                     [](const auto& a, const auto& b) { return a.distance < b.distance; });
    const auto twin = std::adjacent_find(
        points.begin(), points.end(), [](const auto& a, const auto& b) { return a.distance == b.distance; });
    if (twin == points.end()) return;
    throw InputError(
        "{}:{}: {} is also on line {}. Either the row is repeated, or rounding has made two distances one",
        path, twin[1].line, point_label(curve.setup, twin->distance), twin->line);
}

}  // namespace

void add_points(Curve& curve, const std::vector<Point>& points) {
    for (const Point& point : points) curve.points.push_back(compact(point, 0));
    std::ranges::sort(curve.points, {}, &CurvePoint::distance);
}

CurveFile read_curves(const std::string& path) {
    CurveFile file;
    file.path = path;
    std::unordered_map<std::string, std::size_t> index_of;
    std::size_t current = 0;
    read_results(path, [&](const ReadRow& read) {
        const Point& point = read.point();
        read.require_finished();
        if (!read.same_setup) {
            current = index_of.try_emplace(setup_key(point.setup), file.curves.size()).first->second;
            if (current == file.curves.size()) file.curves.push_back({point.setup, {}, {}});
        }
        Curve& curve = file.curves[current];
        curve.points.push_back(compact(point, read.line));
        if (!curve.storage) curve.storage = point.storage;
        if (!curve.not_as_asked)
            curve.not_as_asked = why_not_as_asked(point.setup, point.storage, point.shader_bits);
        file.renderers.insert(point.origin.renderer);
        file.drivers.insert(point.origin.driver);
        file.version = point.origin.version.tool_version;
        file.software = file.software || point.origin.software.value_or(false);
        if (read.place != nullptr) file.shards.insert(read.place->part.text());
    });
    for (Curve& curve : file.curves) {
        sort_points(curve, path);
        curve.meant_today = setups_meant_today(curve.setup, file.version);
    }
    return file;
}

}  // namespace mts

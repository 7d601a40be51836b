#include "tables/curves.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/error.hpp"
#include "core/text.hpp"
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

// Such as 17.0.6, 6.8.0-45-generic or d3d11-31.0.15.3623; all from its first digit on is dropped.
std::string without_version(const std::string& word) {
    const std::size_t point = word.find('.');
    if (point == std::string::npos || point == 0 || word[point - 1] < '0' || word[point - 1] > '9')
        return word;
    const std::size_t before = word.find_last_not_of("0123456789", point - 1);
    return before == std::string::npos ? "" : word.substr(0, word[before] == '-' ? before : before + 1);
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
        if (point.setup.is_engines_own() && point.fault && !point.fault.view())
            curve.not_as_asked = point.fault.fault;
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

// Only what follows the first bracket is the driver's: in "V3D 4.2" the number is the hardware's.
std::string device_in_name(std::string_view renderer) {
    const std::string name = lower(renderer);
    const std::size_t bracket = std::min(name.find(" ("), name.size());
    std::string details = name.substr(bracket);
    std::replace_if(
        details.begin(), details.end(), [](char c) { return c == '(' || c == ')' || c == ',' || c == '/'; },
        ' ');
    Names words{name.substr(0, bracket)};
    for (const std::string& word : split(details, ' ')) {
        const std::string kept = without_version(word);
        if (!contains({"", "llvm", "aco", "drm", "radeonsi"}, kept)) words.push_back(kept);
    }
    return join(words, " ");
}

}  // namespace mts

#include "tables/old_files.hpp"

#include <fmt/format.h>

namespace mts {

// Those of release 1.0, so that its checksums still hold.
const Names& checksum_columns() {
    static const Names names = split(
        "schema technique format clip_range near far k layers distance status mts fights_at frames "
        "vertex_limit predicted reason renderer driver tool_version safe limited_by fight_pose safe_status "
        "worst_distance worst_gap worst_pose storage shader_bits software pixels method boundaries overlap "
        "layer_technique vertex_depth fragment_depth reversed_depth fov ortho viewport kernel kernel_at "
        "subdivisions far_subdivisions plane_scale rotation rotation_rates rotation_phases poses first_pose "
        "pose_step tolerance tilt origin_offset transform polygon_offset samples api precision",
        ' ');
    return names;
}

// A setting that release 1.0 lacked counts only where it is used, so that a new one changes no fingerprint.
std::string stored_key(const Setup& setup) {
    static const Setup defaults;
    std::string key;
    for (const Setting& setting : settings()) {
        const std::string text = setting.text(setup);
        if (contains(checksum_columns(), setting.column())) {
            key.append("\n").append(text);
        } else if (text != setting.text(defaults)) {
            key += fmt::format("\n{}={}", setting.name, text);
        }
    }
    return key;
}

bool has_fault(const Point& point) {
    return point.fault || point.reason.find("; no gap cures ") != std::string::npos;
}

std::vector<Setup> setups_meant_today(const Setup& setup, const std::string& version) {
    const bool is_before_engines = version.starts_with("1.0") || version.starts_with("1.1.");
    const bool may_be_bevy = version.starts_with("1.2.") && setup.format == "d32f";
    std::vector<Setup> meant{setup};
    if (is_before_engines && setup.transform == Transform::separate) {
        for (const Transform transform : {Transform::view_projection, Transform::camera_relative})
            meant.push_back(with(setup, &Setup::transform, transform));
    }
    if ((is_before_engines || may_be_bevy) && setup.on_surfaces() && setup.samples == 1) {
        for (const Setup& other : std::vector(meant)) meant.push_back(with(other, &Setup::samples, 4));
    }
    return {meant.begin() + 1, meant.end()};
}

}  // namespace mts

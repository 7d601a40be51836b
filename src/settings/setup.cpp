#include "settings/setup.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <glm/trigonometric.hpp>

#include "core/error.hpp"
#include "scene/camera.hpp"

namespace mts {
namespace {

constexpr double max_samples_in_view = 1 << 27;

void require_float32(double value, std::string_view what) {
    if (!(std::abs(value) <= std::numeric_limits<float>::max())) {
        throw InputError("float32 cannot hold {}, which comes to {:g}", what, value);
    }
}

void validate_range(const Setup& setup) {
    if (static_cast<float>(setup.z_far) <= static_cast<float>(setup.z_near)) {
        throw InputError("far ({}) must be greater than near ({}), also as float32", setup.z_far,
                         setup.z_near);
    }
    const DepthMapping mapping = map_depth(setup);
    for (const Pass& pass : mapping.passes) {
        if (pass.range.z_near >= pass.range.z_far || pass.range.z_near < setup.z_near * (1 - setup.overlap)) {
            throw InputError("the layer boundaries must lie strictly between near ({}) and far ({})",
                             setup.z_near, setup.z_far);
        }
        require_float32(depth_row(mapping, pass.range).offset, "the projection matrix");
    }
    if (mapping.technique.uses_k) require_float32(setup.k * setup.z_far, "k times far");
}

}  // namespace

Setup default_setup(GeometryKind geometry) {
    Setup setup;
    setup.geometry = geometry;
    if (!setup.on_surfaces()) return setup;
    setup.viewport = {1920, 1080};
    setup.fov = 60;
    setup.tilt = 89;
    return setup;
}

void validate(const Setup& setup) {
    validate_range(setup);
    const Size view = setup.view_size();
    if (!setup.on_surfaces() && setup.kernel > std::min(view.width, view.height)) {
        throw InputError("a kernel of {} does not fit in a viewport of {}x{}", setup.kernel, view.width,
                         view.height);
    }
    if (static_cast<double>(view.width) * view.height * setup.samples > max_samples_in_view) {
        throw InputError("viewport times samples is past the limit of {} samples", max_samples_in_view);
    }
    if (setup.precision == Precision::mediump && setup.api != Api::gles) {
        throw InputError("mediump has no meaning in desktop OpenGL, which ignores it; add --api gles");
    }
    const Technique technique = pass_technique(setup);
    if (split_of(setup) != Split::none && (technique.split != Split::none || technique.infinite)) {
        throw InputError("'{}' cannot be the technique within a layer, which needs a far plane of its own",
                         technique.name);
    }
}

std::optional<std::string> why_meaningless(const Setup& setup) {
    const Technique technique = pass_technique(setup);
    if (setup.ortho > 0 && technique.infinite) {
        return "an orthographic camera cannot have an infinite far plane: every depth would be the same";
    }
    if (setup.ortho > 0 && technique.stage != Stage::matrix && technique.depth != nullptr) {
        return fmt::format(
            "{} is a function of w, and w is constant under an orthographic camera; standard is "
            "already linear there",
            technique.name);
    }
    if (setup.has_polygon_offset() && technique.stage == Stage::fragment) {
        return "a polygon offset has no effect on depth that is written through gl_FragDepth";
    }
    return std::nullopt;
}

std::optional<double> predicted_step(const Setup& setup, double distance) {
    // The size of an offset's unit is the driver's choice.
    if (why_meaningless(setup) || setup.has_polygon_offset()) return std::nullopt;
    return map_depth(setup).step_at(distance);
}

// Each moves by up to half a step in x and in y. The planes' gap is in depth, and the surfaces' along the
// normal.
double snapping_error(const Setup& setup, double distance, int bits) {
    const double pixel = make_camera(setup, setup.ortho).pixel_size() * (setup.ortho > 0 ? 1 : distance);
    const double tilt =
        glm::radians(std::min(std::abs(setup.tilt) + (setup.on_surfaces() ? 0 : setup.rotation), 89.9));
    return std::ldexp(std::sqrt(2.0) * pixel, -bits) *
           (setup.on_surfaces() ? std::sin(tilt) : std::tan(tilt));
}

std::string technique_label(const Setup& setup) {
    std::string label = setup.technique;
    const Split split = split_of(setup);
    if (split != Split::none) label += fmt::format(" x{}", setup.layers);
    if (split == Split::layers && setup.layer_technique != "standard") label += " " + setup.layer_technique;
    if (pass_technique(setup).uses_k) label += fmt::format(" k={:g}", setup.k);
    return label;
}

std::string point_label(const Setup& setup, double distance) {
    return fmt::format("{} on {} at {}", technique_label(setup), setup.format, distance);
}

}  // namespace mts

#include "settings/camera_options.hpp"

#include <algorithm>
#include <cmath>

#include "core/log.hpp"
#include "settings/explain.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

bool on_surfaces(const Options& options) {
    return options.get("geometry", GeometryKind::planes, parse_enum<GeometryKind>) == GeometryKind::surfaces;
}

void apply_table(Options& options, const std::string& table) {
    for (const auto& [name, value] : options.tables[table]) options.set(name, value);
}

// What is named beside the matrix, or by a stronger source, beats it.
void apply_projection(Options& options, const Value& projection) {
    const OwnMatrix own = own_matrix(projection.parse(parse_projection));
    const auto offer = [&](const std::string& name, const std::string& text) {
        const Value* given = options.find(name);
        if (given == nullptr || given->source < projection.source)
            return options.set(name, {text, projection.origin, projection.source});
        if (lower(given->text) == text || (try_number(text) && try_number(given->text) == try_number(text)))
            return;
        if (name != "clip-range")
            warn_once(
                fmt::format("{} replaces the matrix's own {}, so the entries for it are worked out again",
                            given->origin, text));
    };
    located(projection.origin, [&] { require_near_in_front(own); });
    const ClipRangeGuess guess = guess_clip_range(read_matrix_text(projection.text));
    const ClipRange usual = guess.zero_to_one ? ClipRange::zero_to_one : ClipRange::negative_one_to_one;
    if (options.get("clip-range", ClipRange::auto_, parse_enum<ClipRange>) == ClipRange::auto_)
        options.erase("clip-range");
    const bool assumed = !options.has("clip-range") || options.find("clip-range")->source < projection.source;
    offer("clip-range", name_of(usual));
    const bool zero_to_one =
        options.required("clip-range").parse(parse_enum<ClipRange>) == ClipRange::zero_to_one;
    const ClipPlanes planes = clip_planes(own.row, own.ortho, zero_to_one);
    located(projection.origin, [&] { require_sound(planes, own.ortho, zero_to_one); });
    if (assumed)
        warn_once(fmt::format("a matrix does not hold its clip range; assuming {}. --clip-range sets it",
                              name_of(usual)));
    if (assumed && !guess.settled) options.assumed.try_emplace("clip-range", projection.source);
    offer("technique", planes.technique);
    offer("near", exact(planes.z_near));
    offer("far", exact(std::isinf(planes.z_far) ? far_in_place_of_none(planes.z_near) : planes.z_far));
    offer(own.ortho ? "ortho" : "fov", exact(own.view_height()));
    if (const Value* ortho = options.find("ortho"); ortho != nullptr && !own.ortho) {
        if (ortho->source >= projection.source)
            throw InputError("{}: the matrix is a perspective one; leave one of the two out", ortho->origin);
        options.erase("ortho");
    }
    if (on_surfaces(options)) options.set_fallback("viewport", viewport_for(own).text());
}

void apply_infinite_far(Options& options) {
    const Value far = options.required("far");
    if (!contains({"inf", "+inf", "infinity", "+infinity"}, lower(far.text))) return;
    Value technique =
        options.has("technique") ? *options.find("technique") : Value{"standard", far.origin, far.source};
    Names names = technique.parse(parse_list);
    for (std::string& name : names) {
        name = lower(name) == "standard"   ? "infinite"
               : lower(name) == "reversed" ? "reversed-infinite"
                                           : lower(name);
        const Technique* builtin = find_builtin(name);
        if (builtin == nullptr || !builtin->infinite)
            throw InputError(
                "{}: {} needs a finite far plane; for none, use --technique infinite or reversed-infinite",
                far.origin, name);
    }
    technique.text = join(names, ",");
    options.set("technique", technique);
    options.set(
        "far", {exact(far_in_place_of_none(options.get("near", 1.0, parse_number))), far.origin, far.source});
}

// A config may serve both geometries, but a flag that would be dropped is a mistake.
void check_geometry_flags(const Options& options) {
    const bool surfaces = on_surfaces(options);
    for (const std::string& name :
         settings_only_of(surfaces ? GeometryKind::planes : GeometryKind::surfaces)) {
        const Value* value = options.find(name);
        if (value == nullptr || value->source != Source::flag) continue;
        if (!surfaces)
            throw InputError("{} is a setting of surfaces; add --geometry surfaces", value->origin);
        warn_once(value->origin + " is a setting of the planes, and has no effect on surfaces");
    }
}

}  // namespace

bool has_near_plane(const Options& options) {
    return std::ranges::any_of(Names{"near", "preset", "projection", "ortho", "renderer"},
                               [&](const std::string& name) { return options.has(name); });
}

void assume_a_near_plane(Options& options) {
    if (has_near_plane(options)) return;
    options.set_fallback("near", "0.1");
    options.assumed.try_emplace("near", Source::fallback);
}

void default_to_gpu_grid(Options& options) {
    if (on_surfaces(options) && !options.has("renderer"))
        options.set_fallback("subpixel-bits", std::to_string(gpu_subpixel_bits));
}

void leave_the_origin(Options& options) {
    if (options.has("transform") || options.tables["world"].empty()) return;
    apply_table(options, "world");
    options.assumed.try_emplace("transform", options.required("transform").source);
}

void settle_camera(Options& options) {
    if (on_surfaces(options)) apply_table(options, "surfaces");
    if (options.has("projection")) apply_projection(options, Value(options.required("projection")));
    if (options.has("ortho")) apply_table(options, "orthographic");
    if (options.has("origin-offset")) leave_the_origin(options);
    if (options.has("far")) apply_infinite_far(options);
    check_geometry_flags(options);
}

}  // namespace mts

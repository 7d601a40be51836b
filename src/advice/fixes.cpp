#include "advice/fixes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "core/numbers.hpp"
#include "search/preferred_numbers.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

// How invasive a change is. These are judgements, not measurements, and only order the fixes.
enum Invasiveness {
    one_constant = 1,
    one_setting = 2,
    render_target = 3,
    larger_render_target = 4,
    every_transform = 6,
    near_plane_as_well = 8,
    every_large_mesh = 9,
    every_fragment_shader = 10,
    extra_passes = 13,
    every_vertex_shader_and_mesh = 16,
    last_resort = 50,
};

void charge(Fix& fix, int effort, const std::string& change, const std::string& price) {
    fix.effort += effort;
    if (!change.empty()) fix.changes.push_back(change);
    if (!price.empty()) fix.prices.push_back(price);
}

void price_technique(Fix& fix, const Setup& current) {
    const Setup& setup = fix.setup;
    const DepthMapping before = map_depth(current);
    const DepthMapping after = map_depth(setup);
    const Technique& technique = after.technique;
    if (setup.technique != current.technique) charge(fix, one_setting, "switch to " + setup.technique, "");
    if (technique.uses_k && (setup.k != current.k || !before.technique.uses_k))
        charge(fix, one_constant, fmt::format("set k to {:g}", setup.k), "");
    if (technique.infinite != before.technique.infinite)
        charge(fix, one_constant, "",
               technique.infinite ? "no far plane to cull against" : "a far plane is needed");
    if (technique.reversed != before.technique.reversed)
        charge(fix, one_constant, "", "the depth test, the clear value and shaders that read depth all flip");
    if (after.zero_to_one && !before.zero_to_one)
        charge(fix, one_setting, "use the zero-to-one clip range",
               "needs clip control (OpenGL 4.5 or an extension; macOS has none)");
    if (technique.stage != Stage::matrix && technique.name != before.technique.name) {
        // Vertex depth is the cheaper to run, but can draw wrong pictures.
        const bool fragment = technique.stage == Stage::fragment;
        charge(fix,
               (fragment ? every_fragment_shader : every_vertex_shader_and_mesh) +
                   (technique.uses_k ? 0 : one_setting),
               "",
               fragment ? "every shader writes gl_FragDepth, which loses early-Z"
                        : "every vertex shader changes, and large triangles need subdividing");
    }
    if (after.split == Split::none) return;
    if (after.split != before.split || setup.layers != current.layers || setup.overlap != current.overlap ||
        setup.boundaries != current.boundaries) {
        charge(fix,
               (after.split == before.split ? one_constant : extra_passes) + (setup.layers + 1) / 2 +
                   (setup.overlap == 0 ? one_setting : 0),
               fmt::format("use {} layers{}{}", setup.layers,
                           setup.ortho > 0 && !setup.boundaries.empty()
                               ? ", split at " + replace_all(exact_list(setup.boundaries), " ", " and ") + ","
                               : "",
                           setup.overlap > 0 ? fmt::format(" that overlap by {}", setup.overlap) : ""),
               fmt::format("extra passes: {} in all, with objects sorted into them", setup.layers));
    }
}

bool is_tightened(const Setup& setup, const Setup& current) {
    return setup.ortho > 0 && (setup.z_far != current.z_far ||
                               (setup.z_near != current.z_near && setup.technique == current.technique &&
                                setup.format == current.format));
}

Fix price(const Setup& current, const Check& check, double max_near) {
    Fix fix{with_matching_projection(check.setup), check.safe, check.warnings};
    const Setup& setup = fix.setup;
    if (setup.precision != current.precision)
        charge(fix, one_constant, "declare the shaders' floats highp", "slower arithmetic on some phones");
    if (setup.transform != current.transform) {
        charge(fix, every_transform, "render camera-relative",
               "positions are kept in double, and the camera's is subtracted before they are narrowed");
    }
    price_technique(fix, current);
    if (setup.format != current.format) {
        const int bytes = find_format(setup.format).bytes;
        const int bytes_before = find_format(current.format).bytes;
        charge(fix, bytes > bytes_before ? larger_render_target : render_target,
               "use a " + setup.format + " buffer",
               fmt::format("{} bytes a sample, {}", bytes,
                           bytes == bytes_before ? "as now" : fmt::format("against {} now", bytes_before)));
    }
    if (setup.polygon_offset != current.polygon_offset) {
        charge(
            fix, one_constant,
            fmt::format("draw the decal with a polygon offset of {},{}", setup.polygon_offset[0],
                        setup.polygon_offset[1]),
            std::string("the decal also shows through whatever is that close in front of it") +
                (setup.on_surfaces()
                     ? ""
                     : fmt::format(
                           "; measured at a tilt of {:g} alone, where --geometry surfaces tries every tilt",
                           setup.tilt)));
    }
    if (setup.triangle_size != current.triangle_size) {
        charge(fix, every_large_mesh,
               fmt::format("split triangles to edges of at most {}", *setup.triangle_size),
               "more vertices in large surfaces");
    }
    if (is_tightened(setup, current)) {
        charge(fix, one_constant,
               fmt::format("tighten the clip range from {} .. {} to {} .. {}", current.z_near, current.z_far,
                           setup.z_near, setup.z_far),
               "everything outside it is clipped");
    } else if (setup.z_near != current.z_near) {
        charge(fix,
               setup.z_near > max_near ? last_resort
               : fix.changes.empty()   ? one_setting
                                       : near_plane_as_well,
               fmt::format("move the near plane from {} to {}", current.z_near, setup.z_near),
               fmt::format("everything nearer than {} is clipped", setup.z_near));
    }
    return fix;
}

}  // namespace

Setup using_technique(Setup setup, const std::string& technique, const std::string& format) {
    if (setup.technique != technique) {
        setup.layer_technique = "standard";
        // A matrix for Direct3D or Vulkan stays one.
        if (setup.projection.empty() || !map_depth(setup).zero_to_one) setup.clip_range = ClipRange::auto_;
    }
    setup.technique = technique;
    setup.format = format;
    return setup;
}

double harmless_near(const Requirement& requirement) {
    return requirement.nearest.value_or(requirement.distance / 100);
}

std::vector<Fix> fixes_to_try(const Setup& current, const Requirement& requirement, double safe_to) {
    std::vector<Fix> fixes;
    const auto offer = [&](const Setup& changed) {
        Check unmeasured;
        unmeasured.setup = changed;
        Fix fix = price(current, unmeasured, HUGE_VAL);
        if (!why_meaningless(changed) && !fix.changes.empty()) fixes.push_back(std::move(fix));
    };
    if (current.ortho == 0 && safe_to > 0 && split_of(current) == Split::none) {
        // Standard depth's step grows with the square of the distance, and falls with the near plane.
        const int first = level_at_most(current.z_near * std::pow(requirement.distance / safe_to, 2)) + 1;
        for (const int level : {first, first + 3}) {
            Setup changed = current;
            changed.z_near = preferred_number(level);
            if (changed.z_near <= harmless_near(requirement)) offer(changed);
        }
    }
    offer(using_technique(current, pass_technique(current).infinite ? "reversed-infinite" : "reversed",
                          find_format(current.format).stencil ? "d32fs8" : "d32f"));
    offer(using_technique(current, "log-fragment", current.format));
    return fixes;
}

std::vector<Fix> rank_fixes(const Setup& current, const std::vector<Check>& passing, double max_near) {
    std::vector<Fix> fixes;
    fixes.reserve(passing.size());
    for (const Check& check : passing) fixes.push_back(price(current, check, max_near));
    const auto order = [&](const Fix& fix) {
        return std::tuple(fix.effort, current.ortho > 0 && fix.setup.z_near != current.z_near,
                          fix.safe.value_or(0), fix.setup.z_near);
    };
    std::stable_sort(fixes.begin(), fixes.end(),
                     [&](const Fix& a, const Fix& b) { return order(a) < order(b); });

    std::vector<Fix> kept;
    Names kinds;
    for (Fix& fix : fixes) {
        const Technique technique = pass_technique(fix.setup);
        const bool in_use = fix.setup.technique == current.technique;
        const bool moves_near = fix.setup.z_near != current.z_near || fix.setup.z_far != current.z_far;
        const bool splits = fix.setup.triangle_size != current.triangle_size;
        const std::string kind =
            fmt::format("{} {} {} {} {}", static_cast<int>(technique.stage), technique.reversed,
                        split_of(fix.setup) != Split::none, in_use && moves_near, splits);
        // Another technique that also needs the near plane moved is worth naming only if nothing else works.
        if (fix.changes.empty() || contains(kinds, kind) || (moves_near && !in_use && !kept.empty()))
            continue;
        kinds.push_back(kind);
        kept.push_back(std::move(fix));
    }
    return kept;
}

Names artifact_warnings(const Setup& setup) {
    const Technique technique = pass_technique(setup);
    Names warnings;
    // The scenes bring their own camera and clip range. Cracks depend on the layers' too.
    Setup shown;
    static_cast<DepthSetup&>(shown) = setup;
    shown.projection.clear();
    shown.api = setup.api;
    if (split_of(setup) == Split::none)
        std::tie(shown.z_near, shown.z_far, shown.ortho) = std::tuple(1, Setup{}.z_far, 0);
    std::string flags = all_flags(shown);
    // A scene's own far plane is not the usual default, and could cut off a boundary.
    if (split_of(setup) != Split::none && shown.z_far == Setup{}.z_far)
        flags += " --far " + exact(shown.z_far);
    const auto add = [&](const char* what, const char* command) {
        warnings.push_back(fmt::format("{} (mts {} {})", what, command, flags));
    };
    if (technique.stage == Stage::vertex) {
        add("depth is wrong in the middle of large triangles", "artifacts --scene interpolation");
        add("triangles that reach behind the camera can pop in and out", "artifacts --scene behind-camera");
    }
    if (technique.stage == Stage::fragment) {
        add("hidden surfaces and particles are shaded in full", "cost");
        add("under multisampling, intersections lose their anti-aliasing", "artifacts --scene msaa");
    }
    if (split_of(setup) != Split::none) {
        add("surfaces crack at a layer boundary if the overlap is too small", "artifacts --scene seam");
        if (setup.overlap > 0)
            add("translucent surfaces are blended twice where layers overlap", "artifacts --scene blend");
    }
    if (setup.origin_offset != 0 && setup.transform != Transform::camera_relative)
        add("vertices shake as the camera moves", "artifacts --scene jitter");
    if (const auto lost = lost_far_plane(setup)) warnings.push_back(*lost);
    return warnings;
}

}  // namespace mts

#include "advice/fixes.hpp"

#include <algorithm>

#include "advice/check.hpp"
#include "core/numbers.hpp"
#include "scene/camera.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

// How much work a change takes. These are judgements, not measurements, and only order the fixes.
enum Work {
    perhaps_none = 0,
    one_number = 1,
    one_setting = 2,
    render_target = 3,
    larger_render_target = 4,
    engines_own_shaders = 4,
    every_transform = 5,
    moving_a_surface = 7,
    every_large_mesh = 9,
    every_fragment_shader = 10,
    extra_passes = 13,
    every_vertex_shader_and_mesh = 16,
    visible_gap = 30,
    last_resort = 50,
};

// Lifting a surface by up to this share of the distance, about a pixel, is taken to go unseen.
constexpr double unseen_gap_share = 0.001;

// A fix that fails only within this share of the distance serves most scenes.
constexpr double close_share = 1.0 / 16;

// An offset that shows through this many times the lift that would do is the poorer of the two.
constexpr double offset_over_lift = 30;

class FixWriter {
public:
    FixWriter(const Question& question, const MeasuredSetup& measured)
        : question_(question), current_(question.current), fix_{measured}, setup_(fix_.measured.setup) {
        fix_.measured.setup = with_matching_projection(measured.setup);
    }

    Fix write() {
        if (setup_.precision != current_.precision)
            add("highp", one_number, "declare the shaders' floats highp", "slower arithmetic on some phones");
        if (setup_.transform != current_.transform)
            add("camera-relative", every_transform, "render camera-relative",
                "positions are kept in double, and the camera's is subtracted before they are narrowed");
        const bool new_technique = technique();
        format();
        planes(new_technique);
        offset();
        if (setup_.triangle_size != current_.triangle_size)
            add("triangles", every_large_mesh,
                fmt::format("split triangles to edges of at most {:g}", *setup_.triangle_size),
                "more vertices in large surfaces");
        for (std::size_t i = 0; i < question_.requirements.size(); ++i)
            requirement(question_.requirements[i], fix_.measured.requirements[i]);
        for (const Requirement& need : fix_.measured.requirements)
            fix_.checks.push_back(check_line(setup_, need));
        return fix_;
    }

private:
    void charge(int work, const std::string& change, const std::string& price) {
        fix_.work += work;
        if (!change.empty()) add_once(fix_.changes, change);
        if (!price.empty()) add_once(fix_.prices, price);
    }

    void write_code(const std::string& lines, double lift = 0) {
        if (!lines.empty()) add_once(fix_.code, fill_in(lines, setup_, lift));
    }

    void write_change(const std::string& kind, double lift = 0) {
        write_code(question_.engine.lines(kind), lift);
        if (const std::string step = question_.engine.lines("how-" + kind); !step.empty())
            add_once(fix_.steps, step);
    }

    void add(const std::string& kind, int work, const std::string& change, const std::string& price,
             double lift = 0) {
        charge(contains(fix_.kinds, kind) ? 0 : work, change, price);
        add_once(fix_.kinds, kind);
        write_change(kind, lift);
    }

    const DepthMode* mode() const {
        const auto& modes = question_.engine.modes;
        const auto found = std::ranges::find_if(modes, [&](const DepthMode& mode) {
            return mode.preset.technique == setup_.technique &&
                   mode.preset.layer_technique == setup_.layer_technique;
        });
        return found == modes.end() ? nullptr : &*found;
    }

    // An engine's users know its modes by their kind, and not by our names for the techniques.
    std::string name_for(const DepthMapping& mapping) const {
        const Technique& technique = mapping.technique;
        if (mode() != nullptr)
            return technique.stage != Stage::matrix ? "logarithmic depth"
                   : technique.reversed             ? "reversed depth"
                                                    : "standard depth";
        return setup_.technique == current_.technique || mapping.split == Split::none ? technique.name
                                                                                      : setup_.technique;
    }

    // Returns whether it changes.
    bool technique() {
        const DepthMapping before = map_depth(current_);
        const DepthMapping after = map_depth(setup_);
        const Technique& technique = after.technique;
        const std::size_t changes_before = fix_.changes.size();
        const std::size_t prices_before = fix_.prices.size();
        if (setup_.technique != current_.technique || technique.name != before.technique.name)
            charge(one_setting, "switch to " + name_for(after), "");
        if (technique.uses_k && mode() == nullptr && (setup_.k != current_.k || !before.technique.uses_k))
            charge(one_number, fmt::format("set k to {:g}", setup_.k), "");
        if (technique.infinite != before.technique.infinite)
            charge(one_number, "",
                   technique.infinite ? "no far plane to cull against" : "a far plane is needed");
        if (technique.reversed != before.technique.reversed)
            charge(one_number, "",
                   mode() != nullptr
                       ? "your own shaders that read depth must flip it"
                       : "the depth test, the clear value and shaders that read depth all flip");
        if (after.zero_to_one && !before.zero_to_one) {
            charge(one_setting,
                   mode() != nullptr && fix_.changes.size() > changes_before
                       ? ""
                       : "use the zero-to-one clip range",
                   "needs clip control (OpenGL 4.5, an extension, or a newer API)");
        }
        if (technique.stage != Stage::matrix && technique.name != before.technique.name) {
            // Vertex depth is the cheaper to run, but can draw wrong pictures.
            const bool fragment = technique.stage == Stage::fragment;
            charge(mode() != nullptr ? engines_own_shaders
                   : fragment        ? every_fragment_shader
                                     : every_vertex_shader_and_mesh,
                   "",
                   fragment ? "every shader writes gl_FragDepth, which loses early-Z"
                            : "every vertex shader changes, and large triangles need subdividing");
        }
        if (mode() == nullptr) layers(before.split, after.split);
        const bool brings_buffer =
            setup_.format != current_.format && !question_.engine.can_use_format(setup_.format);
        if (mode() != nullptr && !mode()->label.empty() &&
            (brings_buffer || fix_.changes.size() > changes_before)) {
            fix_.changes.resize(changes_before);
            fix_.changes.push_back("switch to " + mode()->label);
            fix_.prices.resize(prices_before);
            fix_.prices.push_back(question_.engine.lines("price-of-mode"));
        }
        if (fix_.changes.size() == changes_before) return false;
        fix_.kinds.push_back(fmt::format("technique {} {} {}", static_cast<int>(technique.stage),
                                         technique.reversed, after.split != Split::none));
        write_code(mode() != nullptr ? mode()->code : question_.engine.lines("technique"));
        return true;
    }

    void layers(Split before, Split after) {
        if (after == Split::none ||
            (after == before && setup_.layers == current_.layers && setup_.overlap == current_.overlap &&
             setup_.boundaries == current_.boundaries))
            return;
        const bool has_boundaries = setup_.ortho > 0 && !setup_.boundaries.empty();
        charge(
            (after == before ? one_number : extra_passes) + (setup_.layers + 1) / 2 +
                (setup_.overlap == 0 ? one_setting : 0),
            fmt::format("use {} layers{}{}", setup_.layers,
                        has_boundaries ? fmt::format(", split at {},",
                                                     replace_all(exact_list(setup_.boundaries), " ", " and "))
                                       : "",
                        setup_.overlap > 0 ? fmt::format(" that overlap by {}", setup_.overlap) : ""),
            fmt::format("extra passes: {} in all, with objects sorted into them", setup_.layers));
    }

    void format() {
        if (setup_.format == current_.format) return;
        const int bytes = find_format(setup_.format).bytes;
        const int bytes_before = find_format(current_.format).bytes;
        // Whoever reverses their depth has most likely chosen a float buffer already.
        const bool may_be_so = contains(current_.assumed, "format") && pass_technique(current_).reversed &&
                               map_depth(current_).zero_to_one;
        const Engine& engine = question_.engine;
        // Otherwise it comes with a mode, which has been named.
        const std::string change =
            engine.can_use_format(setup_.format)
                ? fmt::format("use a {} buffer{}", setup_.format, may_be_so ? ", if you do not already" : "")
                : "";
        charge(may_be_so              ? perhaps_none
               : bytes > bytes_before ? larger_render_target
                                      : render_target,
               change,
               fmt::format("{} bytes a sample, {}", bytes,
                           bytes == bytes_before ? "as now" : fmt::format("against {} now", bytes_before)));
        fix_.kinds.emplace_back("format");
        write_change(engine.can("format") ? "format" : "format-" + setup_.format);
    }

    // To a corner of the near plane, over the way to its middle.
    double way_to_corner() const {
        const Camera camera = make_camera(setup_, setup_);
        return std::hypot(1.0, camera.half_height, camera.half_height * camera.aspect);
    }

    void planes(bool new_technique) {
        if (setup_.plane_ratio > 0 && setup_.plane_ratio != current_.plane_ratio) {
            add("plane-ratio", one_number,
                fmt::format("let the engine keep far within {:g} times near, not {:g}", setup_.plane_ratio,
                            current_.plane_ratio),
                split_of(setup_) == Split::none
                    ? fmt::format("what is nearer than 1/{:g} of the farthest object is clipped",
                                  setup_.plane_ratio)
                    : "more passes");
        }
        const std::size_t code_before = fix_.code.size();
        const std::string near_before = as_typed(current_.z_near);
        if (setup_.ortho > 0 && (setup_.z_far != current_.z_far || setup_.z_near != current_.z_near)) {
            add("range", setup_.z_near == current_.z_near ? one_number : one_setting,
                fmt::format("tighten the clip range from {} .. {} to {} .. {}", near_before,
                            as_typed(current_.z_far), as_typed(setup_.z_near), as_typed(setup_.z_far)),
                "everything outside it is clipped");
        } else if (setup_.z_near != current_.z_near) {
            add("near", setup_.z_near > question_.max_near ? last_resort : one_number,
                fmt::format("move the near plane from {} to {}", near_before, as_typed(setup_.z_near)),
                fmt::format("everything nearer than {} is clipped, and in the screen's corners everything "
                            "within {:g}",
                            as_typed(setup_.z_near), round_up(setup_.z_near * way_to_corner())));
            fix_.clips_a_room = setup_.z_near > std::min(question_.room_near, question_.max_near);
        }
        // OpenGL's lines for a technique hold its matrix already.
        if (new_technique && question_.engine.can("technique")) fix_.code.resize(code_before);
    }

    void offset() {
        if (setup_.polygon_offset == current_.polygon_offset) return;
        const auto& through = fix_.measured.shows_through;
        std::string price =
            through ? offset_price(question_.decal, *through, farthest_of(fix_.measured.requirements))
                    : question_.decal + " can show through what is just in front of it";
        if (!make_geometry(setup_)->is_sampled())
            price +=
                fmt::format("; measured at a tilt of {:g} alone, where --geometry surfaces tries every tilt",
                            setup_.tilt);
        const bool positive = question_.engine.has_positive_offset(setup_);
        const double sign = positive ? -1 : 1;
        const double factor = sign * setup_.polygon_offset[0];
        const double units = sign * setup_.polygon_offset[1];
        add("offset", one_number,
            fmt::format("draw {} with {}{}", question_.decal,
                        factor == 0 ? fmt::format("a depth bias of {:g}", units)
                                    : fmt::format("a polygon offset of {:g},{:g}", factor, units),
                        positive ? " (towards the camera, which is positive under reversed depth)" : ""),
            price);
    }

    std::string gap_price(double gap) const {
        const Camera camera = make_camera(setup_, setup_);
        const double pixels = gap / camera.pixel_size();
        return camera.ortho
                   ? fmt::format("seen from the side, the gap is {:g} pixels wide", with_digits(pixels, 2))
                   : fmt::format("seen from the side, the gap is over a pixel wide from within {:g}",
                                 round_up(pixels));
    }

    void requirement(const Requirement& asked, const Requirement& held) {
        const std::string whose =
            question_.requirements.size() > 1 ? fmt::format(" for \"{}\"", asked.name) : "";
        if (held.gap != asked.gap) {
            const bool unseen =
                held.gap <= std::max(4 * asked.gap, unseen_gap_share * std::abs(asked.distance));
            add("gap", unseen ? moving_a_surface : visible_gap,
                asked.gap == 0 ? fmt::format("lift the front surface by {:g}{}", held.gap, whose)
                               : fmt::format("widen the gap from {:g} to {:g}{}", asked.gap, held.gap, whose),
                gap_price(held.gap), held.gap - asked.gap);
        }
        if (held.nearest != asked.nearest) {
            add("nearest", *held.nearest <= close_share * asked.distance ? one_setting : last_resort,
                fmt::format("keep the camera at least {:g} from these surfaces{}", *held.nearest, whose),
                fmt::format("it holds from {:g} to {:g}, and they can still fight from nearer", *held.nearest,
                            held.distance));
        }
        if (held.distance != asked.distance) {
            add("farthest", last_resort,
                fmt::format("leave one surface out beyond {:g}{}", held.distance, whose),
                fmt::format("it holds only up to {:g}", held.distance));
        }
        fix_.is_complete = fix_.is_complete && held.gap == asked.gap && held.nearest == asked.nearest &&
                           held.distance == asked.distance;
    }

    const Question& question_;
    const Setup& current_;
    Fix fix_;
    const Setup& setup_;
};

}  // namespace

Question FixLimits::question(const Setup& current, const Requirements& requirements) const {
    Names to_try{current.format};
    const Names usual = find_format(current.format).stencil ? Names{"d24s8", "d32fs8"} : Names{"d24", "d32f"};
    for (const std::string& name : formats.empty() ? usual : formats) add_once(to_try, name);
    // A near plane up to here is taken to clip nothing that matters.
    double harmless = HUGE_VAL;
    for (const Requirement& need : requirements)
        harmless = std::min(harmless, need.nearest.value_or(need.distance / 50));
    return {current, requirements, engine, to_try, max_near.value_or(harmless)};
}

bool can_offset(const Question& question) {
    return question.engine.can("offset") && pass_technique(question.current).stage != Stage::fragment;
}

std::string offset_price(const std::string& decal, double shows_through, double distance) {
    return fmt::format("at a distance of {}, {} shows through whatever is up to {:g} in front of it",
                       as_typed(distance), decal, round_up(shows_through));
}

void keep_clipping_from_first(std::vector<Fix>& fixes) {
    const auto harmless = std::ranges::find(fixes, false, &Fix::clips_a_room);
    if (harmless != fixes.end()) std::rotate(fixes.begin(), harmless, harmless + 1);
}

Fix describe_fix(const Question& question, const MeasuredSetup& measured) {
    return FixWriter(question, measured).write();
}

std::vector<Fix> rank_fixes(const Question& question, const std::vector<MeasuredSetup>& measured_setups) {
    std::vector<Fix> fixes;
    fixes.reserve(measured_setups.size());
    for (const MeasuredSetup& measured : measured_setups) fixes.push_back(describe_fix(question, measured));
    const auto lift = std::ranges::find(fixes, Names{"gap"}, &Fix::kinds);
    for (Fix& fix : fixes) {
        if (lift != fixes.end() && lift->work == moving_a_surface &&
            fix.measured.shows_through > offset_over_lift * lift->measured.requirements.front().gap)
            fix.work += moving_a_surface;
        if (fix.measured.shows_through > close_share * std::abs(farthest_of(fix.measured.requirements)))
            fix.work += visible_gap;
    }
    // Of two buffers that serve, the plainer is on more devices.
    std::ranges::stable_sort(fixes, {}, [](const Fix& fix) {
        return std::tuple(fix.work, find_format(fix.measured.setup.format).bits,
                          fix.measured.safe.value_or(0));
    });

    std::vector<Fix> kept;
    const auto is_reversed = [](const Setup& setup) { return pass_technique(setup).reversed; };
    for (Fix& fix : fixes) {
        const auto makes_it_needless = [&](const Fix& easier) {
            const bool is_part_of_it = std::ranges::all_of(
                easier.kinds, [&](const std::string& kind) { return contains(fix.kinds, kind); });
            const bool keeps_reversal =
                easier.is_complete && is_reversed(question.current) && is_reversed(easier.measured.setup);
            return is_part_of_it || (keeps_reversal && !is_reversed(fix.measured.setup));
        };
        if (!fix.changes.empty() && std::ranges::none_of(kept, makes_it_needless))
            kept.push_back(std::move(fix));
    }
    keep_clipping_from_first(kept);
    // However much it clips, it is the change that users think of first, so they must see its figure.
    const auto near_plane = std::ranges::find(kept, Names{"near"}, &Fix::kinds);
    if (near_plane != kept.end() && near_plane - kept.begin() >= fixes_shown)
        std::rotate(kept.begin() + fixes_shown - 1, near_plane, near_plane + 1);
    return kept;
}

bool has_small_fix(const std::vector<Fix>& fixes) {
    return std::ranges::any_of(fixes,
                               [](const Fix& fix) { return fix.is_complete && fix.work < moving_a_surface; });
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
    if (const auto lost = lost_far_plane(setup); lost && setup.has_users_planes) warnings.push_back(*lost);
    return warnings;
}

}  // namespace mts

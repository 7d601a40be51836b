#include "advice/check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/numbers.hpp"
#include "measure/cause.hpp"
#include "scene/planes.hpp"
#include "scene/surfaces.hpp"

namespace mts {
namespace {

// A control moves the near plane, shortens a range or grows an offset by this much: enough to halve the gap
// well clear of the luck of a few hundred views.
constexpr double control_factor = 16;

using Sentence = std::optional<std::string>;

class Diagnosis {
public:
    Diagnosis(const Check& check, const Cause& cause, Controls& controls, bool has_gap)
        : check_(check),
          cause_(cause),
          setup_(check.setup),
          controls_(controls),
          mapping_(map_depth(setup_)),
          distance_(controls.fight().distance),
          has_gap_(has_gap) {}

    // Mistakes come first, then what holds every technique back, and last what only a wider gap cures.
    std::string run() {
        for (const auto cause : {&Diagnosis::formula_ends, &Diagnosis::offset_or_gap, &Diagnosis::mistake,
                                 &Diagnosis::huge_triangles, &Diagnosis::few_bits, &Diagnosis::half_reversed,
                                 &Diagnosis::close_near_plane, &Diagnosis::long_range,
                                 &Diagnosis::large_triangles, &Diagnosis::snapping}) {
            if (const Sentence sentence = (this->*cause)()) return *sentence;
        }
        if (check_.limited_by == Limit::format)
            return fmt::format("The depth buffer is too coarse for {} gap. {}",
                               has_gap_ ? "this" : "a smaller", steps());
        return fmt::format(
            "{} at a distance of {}: positions there are {} apart, and "
            "rounding costs several such steps.",
            too_small_for("float32"), brief(distance_), brief(float_step(distance_)));
    }

private:
    std::string too_small_for(const std::string& limit) const {
        return has_gap_ ? "The gap is too small for " + limit : capitalised(limit);
    }
    bool is_assumed(const char* setting) const { return contains(setup_.assumed, setting); }

    std::string steps() const {
        const auto step = map_depth(as_stored(controls_.renderer(), setup_)).step_at(distance_);
        if (!step) return "";
        return fmt::format(
            "The buffer has one depth value every {:g} there, and rounding costs several of them.",
            with_digits(*step, 2));
    }

    Sentence formula_ends() {
        const auto end = where_formula_ends(controls_.renderer(), setup_, distance_);
        return end ? Sentence(capitalised(*end) + ", so all surfaces there get the same depth.")
                   : std::nullopt;
    }

    Sentence offset_or_gap() {
        const double factor = setup_.polygon_offset[0];
        const double units = setup_.polygon_offset[1];
        const auto cures_with = [&](double other_factor, double other_units) {
            return controls_.cure(
                with(setup_, &Setup::polygon_offset, std::vector{other_factor, other_units}));
        };
        if ((factor > 0 || units > 0) && cures_with(-std::abs(factor), -std::abs(units))) {
            return fmt::format(
                "The polygon offset, {:g},{:g}, has the wrong sign: it pushes the front surface away. If "
                "yours is on the back surface, "
                "that is the same as the other sign here: give --polygon-offset={:g},{:g}.",
                factor, units, 0 - factor, 0 - units);
        }
        if (setup_.has_polygon_offset() && check_.limited_by != Limit::triangle_size &&
            cures_with(std::min(factor, -1.0), std::min(units, -1.0) * control_factor))
            return fmt::format("The polygon offset, {:g},{:g}, is too small.", factor, units);
        if (!has_gap_ || check_.gap > 0 || setup_.has_polygon_offset()) return std::nullopt;
        return fmt::format("The gap is zero, and no depth technique can separate surfaces that coincide.{}",
                           mapping_.technique.stage == Stage::fragment
                               ? " A polygon offset does nothing here, since the shader writes the depth."
                               : "");
    }

    Sentence mistake() {
        if (cause_.mistake == Cause::Mistake::none) return std::nullopt;
        if (cause_.mistake == Cause::Mistake::mediump)
            return "The shaders use mediump floats, which have too few digits for positions.";
        return fmt::format(
            "The scene is too far from the world's origin: at {:g}, float32 positions are {} apart.",
            std::abs(setup_.origin_offset), brief(vertex_limit(setup_, distance_)));
    }

    // Triangles of the usual size are blamed only if nothing else is.
    Sentence huge_triangles() {
        return setup_.triangle_size > 4 * longest_edge({}, distance_) ? large_triangles() : std::nullopt;
    }

    Sentence large_triangles() {
        if (check_.limited_by != Limit::triangle_size) return std::nullopt;
        const std::string start =
            fmt::format("The triangles, up to {:g}, are too large for", *setup_.triangle_size);
        if (mapping_.technique.stage == Stage::vertex)
            return start + " depth from the vertex shader, which is right only at their corners.";
        const bool grid_adds = controls_.renderer().added_bits(setup_) &&
                               controls_.cure(with(setup_, &Setup::grid, SubpixelGrid{}));
        return fmt::format("{} a camera that is {} away.{}", start, brief(distance_),
                           grid_adds ? fmt::format(" {}, and a large one most.", grid()) : "");
    }

    Sentence few_bits() {
        if (check_.storage->bits > 16 || !controls_.cure(with(setup_, &Setup::format, "d24")))
            return std::nullopt;
        return fmt::format("The depth buffer has only 16 bits. {}", steps());
    }

    // Reversed depth needs both a float buffer and the zero-to-one clip range.
    Sentence half_reversed() {
        const bool floating = check_.storage->floating;
        if (!mapping_.technique.reversed || mapping_.ortho || (floating && mapping_.zero_to_one))
            return std::nullopt;
        if (!controls_.cure(
                with(with(setup_, &Setup::format, "d32f"), &Setup::clip_range, ClipRange::zero_to_one)))
            return std::nullopt;
        if (mapping_.zero_to_one && is_assumed("format"))
            return fmt::format(
                "Perhaps none: the depth format was only assumed to be {}. Reversed depth is meant for a "
                "float buffer; if yours is one, add --format d32f.",
                setup_.format);
        Names lacks;
        if (!floating)
            lacks.push_back(fmt::format("the buffer is {} {}",
                                        is_assumed("format") ? "assumed to be" : "really",
                                        check_.storage->text()));
        if (!mapping_.zero_to_one)
            lacks.emplace_back("clip control is not in use, so the clip range is [-1, 1]");
        const std::string why = fmt::format("Reversed depth cannot give its full precision here, because {}.",
                                            join(lacks, ", and "));
        // With neither, it is standard depth in all but name, and the platform may allow no more.
        const Sentence near_plane = lacks.size() == 2 ? close_near_plane() : std::nullopt;
        return near_plane ? fmt::format("{} {}", *near_plane, why) : why;
    }

    Sentence close_near_plane() {
        const DepthRange& range = mapping_.pass_at(distance_).range;
        Setup moved = setup_;
        if (mapping_.split == Split::layers) {
            moved.technique = setup_.layer_technique;
            moved.z_far = std::max(range.z_far, 2 * distance_);
        }
        moved.z_near = std::min(control_factor * range.z_near, distance_ / 2);
        if (mapping_.ortho || moved.z_near < 2 * range.z_near || mapping_.technique.stage != Stage::matrix)
            return std::nullopt;
        if (mapping_.split == Split::parts) moved.technique = "standard";
        if (!controls_.cure(moved)) return std::nullopt;
        const char* plane = setup_.plane_ratio > 0 ? "The worst near plane that the engine can choose"
                            : range.z_near == setup_.z_near ? "The near plane"
                                                            : "The near plane of that layer";
        return fmt::format(
            "{}, {}{} a distance of {}. {}", plane,
            setup_.plane_ratio > 0 ? brief(range.z_near) : as_typed(range.z_near),
            has_gap_ ? ", is too close for" : ". A farther one would make depth finer at",
            distance_ > check_.distance / 2 ? fmt::format("{:g}", check_.distance) : brief(distance_),
            steps());
    }

    Sentence long_range() {
        if (!mapping_.ortho) return std::nullopt;
        Setup shorter = with(setup_, &Setup::boundaries, std::vector<double>{});
        shorter.z_near = std::lerp(distance_, setup_.z_near, 1 / control_factor);
        shorter.z_far = std::lerp(distance_, setup_.z_far, 1 / control_factor);
        if (!controls_.cure(shorter)) return std::nullopt;
        return fmt::format(
            "The clip range is too long: an orthographic camera spreads its depth values evenly over all {} "
            "of it.",
            brief(setup_.z_far - setup_.z_near));
    }

    Sentence snapping() {
        if (check_.limited_by != Limit::snapping) return std::nullopt;
        return fmt::format("{} at {}. {}, so no depth technique helps.", too_small_for("the size of a pixel"),
                           brief(distance_), grid());
    }

    std::string grid() const {
        Renderer& renderer = controls_.renderer();
        return fmt::format(
            "{} rasteriser snaps vertices to a grid of 1/{} of a pixel, which moves a tilted surface",
            renderer.added_bits(setup_) ? "A GPU's" : "The", 1 << renderer.bits_in_depth(setup_).value_or(0));
    }

    const Check& check_;
    const Cause& cause_;
    const Setup& setup_;
    Controls& controls_;
    DepthMapping mapping_;
    double distance_;
    bool has_gap_;
};

}  // namespace

std::string diagnose(const Check& check, const Cause& cause, Controls& controls, bool has_gap) {
    return std::string(trim(Diagnosis(check, cause, controls, has_gap).run()));
}

std::string as_typed(double value) { return fmt::format("{:.10g}", with_digits(value, 5)); }

}  // namespace mts

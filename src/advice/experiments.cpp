#include "advice/experiments.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/numbers.hpp"

namespace mts {
namespace {

// A mode brings its buffer only if that is a float one.
Setup in_mode(const Setup& setup, const Setup& preset) {
    return with(with_depth_of(setup, preset), &Setup::format,
                find_format(preset.format).floating ? preset.format : setup.format);
}

OffsetRange offset_range_of(const Engine& engine) {
    return {engine.has_slope_factor() ? -1.0 : 0.0, engine.number("offset-limit", HUGE_VAL)};
}

}  // namespace

std::vector<Setup> other_depth_setups(const Question& question, const Setup& base) {
    const Engine& engine = question.engine;
    std::vector<Setup> techniques{base};
    for (const DepthMode& mode : engine.modes) techniques.push_back(in_mode(base, mode.preset));
    if (engine.can("technique")) {
        Setup reversed = using_technique(
            base, pass_technique(base).infinite ? "reversed-infinite" : "reversed", base.format);
        reversed.clip_range = ClipRange::zero_to_one;
        techniques.push_back(reversed);
    }
    std::vector<Setup> setups;
    for (Setup setup : techniques) {
        setups.push_back(setup);
        const Format& now = find_format(setup.format);
        for (const std::string& name : question.formats) {
            const Format& format = find_format(name);
            // Float is finer than 24 bits only where the stored depth is near zero.
            const bool may_gain =
                now.bits < 24 || setup.ortho > 0 || pass_technique(setup).reversed || !format.floating;
            setup.format = name;
            if (format.bits > now.bits && may_gain && engine.can_use_format(name)) setups.push_back(setup);
        }
    }
    std::erase_if(setups, [&](const Setup& setup) {
        return why_meaningless(setup) ||
               describe_fix(question, {setup, question.requirements}).changes.empty();
    });
    return setups;
}

std::vector<Setup> without_obstacles(const Question& question, const Check& known) {
    const Engine& engine = question.engine;
    std::vector<Setup> setups;
    Setup setup = question.current;
    std::erase(setup.assumed, "clip-range");
    if (known.fault && known.nearest > 0 && known.nearest < setup.z_near && engine.can("near")) {
        setup.z_near = *known.nearest;
        setups.push_back(setup);
    }
    if (known.fault.view() && split_of(setup) != Split::none && setup.overlap < overlap_without_cracks &&
        engine.can("technique")) {
        setup.overlap = overlap_without_cracks;
        setups.push_back(setup);
    }
    if (setup.precision != Precision::highp && engine.can("highp")) {
        setup.precision = Precision::highp;
        setups.push_back(setup);
    }
    if (setup.origin_offset != 0 && setup.transform != Transform::camera_relative &&
        engine.can("camera-relative")) {
        setup.transform = Transform::camera_relative;
        setups.push_back(setup);
    }
    if (setup.format == "d16" && engine.can_use_format("d24")) {
        setup.format = "d24";
        setups.push_back(setup);
    }
    return setups;
}

namespace {

class Adviser {
public:
    Adviser(const Question& question, const Check& verdict, const RunExperiments& run)
        : question_(question),
          engine_(question.engine),
          current_(question.current),
          verdict_(verdict),
          run_(run) {
        // A fix is the user's own doing, so its clip range is no longer in doubt.
        std::erase(current_.assumed, "clip-range");
    }

    // Each round is dearer than the one before, and is needed only if that found too little.
    std::vector<Fix> find() {
        add_changes(current_);
        const std::vector<Setup> cleared = without_obstacles(question_, verdict_);
        for (const Setup& setup : cleared) add(Aim::as_it_is, setup);
        add(Aim::wider_gap, current_);
        if (verdict_.settles_from && *verdict_.settled_safe <= verdict_.gap) add(Aim::from_farther, current_);
        run_round();
        if (!has_small_fix(fixes_) && !cleared.empty()) {
            add_changes(cleared.back());
            run_round();
        }
        if (std::ranges::none_of(fixes_, &Fix::is_complete)) {
            add_last_resorts(cleared.empty() ? current_ : cleared.back());
            run_round();
        }
        return fixes_;
    }

private:
    void add(Aim aim, const Setup& setup) {
        experiments_.push_back(
            {aim, setup, question_.requirements, verdict_, &setup == &current_, offset_range_of(engine_)});
    }

    void run_round() {
        for (const auto& measured : run_(std::exchange(experiments_, {}))) {
            if (measured) measured_.push_back(*measured);
        }
        fixes_ = rank_fixes(question_, measured_);
    }

    // An offset favours one surface whatever is in front, which is right only for a decal.
    bool is_decal() const {
        return current_.has_polygon_offset() || !current_.vertices_line_up() ||
               has_zero_gap(question_.requirements);
    }

    void add_offset(Aim aim, const Setup& base) {
        if (!engine_.can("offset")) return;
        if (pass_technique(base).stage != Stage::fragment) return add(aim, base);
        if (engine_.can("technique")) add(aim, using_technique(base, "standard", base.format));
    }

    void add_plane_changes(const Setup& base) {
        if (base.ortho > 0) {
            if (engine_.can("range")) add(Aim::tighter_range, base);
        } else if (base.plane_ratio > 0) {
            if (engine_.can("plane-ratio")) add(Aim::plane_ratio, base);
        } else if (engine_.can("near")) {
            add(Aim::near_plane, base);
        }
    }

    void add_changes(const Setup& base) {
        // No technique separates surfaces that coincide. Only an offset does.
        const bool only_an_offset_helps = has_zero_gap(question_.requirements) && !base.has_polygon_offset();
        if (is_decal()) add_offset(Aim::polygon_offset, base);
        if (only_an_offset_helps) return;
        add_plane_changes(base);
        for (const Setup& setup : other_depth_setups(question_, base)) add(Aim::as_it_is, setup);
        if (verdict_.setup.triangle_size) add(Aim::smaller_triangles, base);
        if (!engine_.can("technique")) return;
        add(Aim::best_k,
            pass_technique(base).uses_k ? base : using_technique(base, "log-fragment", base.format));
        add(Aim::fewest_layers,
            split_of(base) != Split::none ? base : using_technique(base, "layered", base.format));
    }

    void add_last_resorts(const Setup& base) {
        std::vector<Setup> others = other_depth_setups(question_, base);
        // On the planes, an offset would pass at their one tilt and prove nothing.
        if (is_decal() || verdict_.setup.triangle_size) add_offset(Aim::polygon_offset_from_farther, base);
        // Close to the camera, large triangles have errors that no offset covers.
        if (const auto size = verdict_.setup.triangle_size)
            add_offset(Aim::polygon_offset, with(base, &Setup::triangle_size, round_down(*size / 100)));
        if (verdict_.settles_from && question_.requirements.size() == 1) {
            add(Aim::wider_gap, current_);
            experiments_.back().requirements.front().nearest = verdict_.settles_from;
        }
        if (has_zero_gap(question_.requirements)) {
            // A finer depth buffer needs less of a lift.
            for (const Setup& setup : others) add(Aim::wider_gap, setup);
            return;
        }
        add(Aim::up_to_nearer, current_);
        for (const Setup& setup : others) {
            add_plane_changes(setup);
            add(Aim::wider_gap, setup);
        }
        for (const Technique& technique :
             engine_.can("technique") ? builtin_techniques() : std::vector<Technique>{}) {
            for (const std::string& format : question_.formats)
                add(Aim::as_it_is, using_technique(base, technique.name, format));
        }
    }

    const Question& question_;
    const Engine& engine_;
    Setup current_;
    const Check& verdict_;
    const RunExperiments& run_;
    std::vector<Experiment> experiments_;
    std::vector<MeasuredSetup> measured_;
    std::vector<Fix> fixes_;
};

std::optional<MeasuredSetup> with_wider_gaps(Renderer& renderer, const Experiment& experiment) {
    MeasuredSetup measured{experiment.setup, experiment.requirements};
    for (Requirement& need : measured.requirements) {
        const bool is_known = experiment.is_in_use && measured.requirements.size() == 1 &&
                              need.nearest == experiment.known.nearest;
        const Check check =
            is_known ? experiment.known : hardest_check(renderer, measured.setup, {need}, Detail::usual);
        // Another technique is worth naming only if it at least halves the gap.
        const double widest = experiment.is_in_use ? HUGE_VAL : experiment.known.safe.value_or(HUGE_VAL) / 2;
        if (!check.safe || check.fault ||
            *check.safe > std::min(widest, std::max(std::abs(need.distance), measured.setup.ortho)))
            return std::nullopt;
        if (!check.passes()) need.gap = round_up(*check.safe);
        measured.safe = std::max(measured.safe, check.safe);
    }
    return measured;
}

// `away` takes a value to the next round one on its safe side.
std::optional<MeasuredSetup> at_round_value(Renderer& renderer, const Experiment& experiment,
                                            std::optional<double> value, double (*away)(double, int),
                                            const std::function<void(Setup&, double)>& change) {
    for (const int digits : {1, 2}) {
        if (!value) break;
        Setup setup = experiment.setup;
        change(setup, away(*value, digits));
        if (auto measured = confirmed(renderer, setup, experiment.requirements)) return measured;
    }
    return std::nullopt;
}

}  // namespace

Setup using_technique(Setup setup, const std::string& technique, const std::string& format) {
    if (setup.technique != technique) {
        if (split_of(setup) != Split::none || find_builtin(technique)->split != Split::none)
            setup.plane_ratio = 0;
        setup.layer_technique = "standard";
        // A matrix for Direct3D or Vulkan stays one.
        const bool pasted = !setup.projection.empty() || !setup.convention.empty();
        setup.clip_range = pasted && map_depth(setup).zero_to_one ? ClipRange::zero_to_one : ClipRange::auto_;
    }
    setup.technique = technique;
    setup.format = format;
    return setup;
}

std::optional<MeasuredSetup> Experiment::run(Renderer& renderer) const {
    std::optional<MeasuredSetup> measured = search(renderer);
    if (measured && measured->setup.polygon_offset != setup.polygon_offset)
        measured->shows_through =
            ShowThroughTask{pushed_away(measured->setup), measured->requirements}.run(renderer);
    return measured;
}

std::optional<MeasuredSetup> Experiment::search(Renderer& renderer) const {
    const auto tuner = [&] { return Tuner(renderer, setup, requirements, known); };
    switch (aim) {
        case Aim::as_it_is: return confirmed(renderer, setup, requirements);
        case Aim::near_plane:
            return at_round_value(renderer, *this, tuner().least_near(), round_up,
                                  [](Setup& moved, double value) { moved.z_near = value; });
        case Aim::smaller_triangles:
            return at_round_value(renderer, *this, tuner().largest_triangle(), round_down,
                                  [](Setup& split, double value) { split.triangle_size = value; });
        case Aim::tighter_range: {
            const auto tightened = tuner().with_tighter_range();
            return tightened ? confirmed(renderer, *tightened, requirements) : std::nullopt;
        }
        case Aim::plane_ratio: return with_smaller_plane_ratio(renderer, setup, requirements);
        case Aim::fewest_layers: return with_fewest_layers(renderer, setup, requirements);
        case Aim::best_k: return with_best_k(renderer, setup, requirements);
        case Aim::polygon_offset: return with_polygon_offset(renderer, setup, requirements, offset_range);
        case Aim::wider_gap: return with_wider_gaps(renderer, *this);
        case Aim::from_farther: return from_nearest_that_holds(renderer, setup, requirements);
        case Aim::polygon_offset_from_farther: {
            Requirements far_half = requirements;
            for (Requirement& need : far_half)
                need.nearest = std::max(need.nearest.value_or(setup.z_near),
                                        std::midpoint(std::max(setup.z_near, 0.0), need.distance));
            const auto measured = with_polygon_offset(renderer, setup, far_half, offset_range);
            const auto wider =
                measured ? from_nearest_that_holds(renderer, measured->setup, requirements) : std::nullopt;
            return wider ? wider : measured;
        }
        case Aim::up_to_nearer: {
            const auto distance = requirements.size() == 1 ? tuner().farthest_distance() : std::nullopt;
            if (!distance) return std::nullopt;
            Requirement nearer = requirements.front();
            nearer.distance = *distance;
            return confirmed(renderer, setup, {nearer});
        }
    }
    return std::nullopt;
}

std::vector<Fix> find_fixes(const Question& question, const Check& verdict, const RunExperiments& run) {
    return Adviser(question, verdict, run).find();
}

std::vector<Fix> fixes_to_try(const Question& question, double safe_to) {
    const Setup& current = question.current;
    std::vector<Setup> setups = other_depth_setups(question, current);
    const Setup logarithmic = using_technique(current, "log-fragment", current.format);
    if (question.engine.can("technique") && !why_meaningless(logarithmic)) setups.push_back(logarithmic);
    // Standard depth's step grows with the square of the distance, and falls with the near plane.
    const double z_near = current.z_near * std::pow(question.requirements.front().distance / safe_to, 2);
    const bool has_own_near =
        current.ortho == 0 && current.plane_ratio == 0 && split_of(current) == Split::none;
    double last_near = current.z_near;
    for (const double margin : {1, 2}) {
        Setup moved = current;
        moved.z_near = std::min(round_up(std::min(z_near * margin, question.max_near), 1),
                                round_down(question.max_near, 1));
        if (has_own_near && question.engine.can("near") && moved.z_near > last_near) setups.push_back(moved);
        last_near = std::max(last_near, moved.z_near);
    }
    std::vector<Fix> fixes;
    fixes.reserve(setups.size());
    for (const Setup& setup : setups) fixes.push_back(describe_fix(question, {setup, question.requirements}));
    std::erase_if(fixes, [](const Fix& fix) { return fix.changes.empty(); });
    // A model may be drawn with any shaders, so fixes that leave them alone come first.
    std::ranges::stable_sort(fixes, {}, [&](const Fix& fix) {
        const Stage stage = pass_technique(fix.measured.setup).stage;
        return std::pair(stage != Stage::matrix && stage != pass_technique(current).stage, fix.work);
    });
    return fixes;
}

std::vector<Fix> offsets_to_try(const Question& question) {
    std::vector<Fix> fixes;
    if (!can_offset(question)) return fixes;
    const OffsetRange range = offset_range_of(question.engine);
    for (const double units : {4, 16, 64, 256}) {
        Setup setup = question.current;
        setup.polygon_offset = {range.factor, -std::min(units, range.most_units)};
        fixes.push_back(describe_fix(question, {setup, question.requirements}));
        if (units >= range.most_units) break;
    }
    return fixes;
}

}  // namespace mts

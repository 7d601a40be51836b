#include "advice/experiments.hpp"

#include <algorithm>

#include "advice/fixes.hpp"
#include "core/numbers.hpp"

namespace mts {
namespace {

// An offset favours one surface whatever is in front, which is right only for a decal.
bool is_decal(const Setup& setup, const Requirements& requirements) {
    return setup.has_polygon_offset() || (!setup.on_surfaces() && !setup.vertices_line_up()) ||
           has_zero_gap(requirements);
}

Setup taking_an_offset(const Setup& setup) {
    return pass_technique(setup).stage == Stage::fragment ? using_technique(setup, "standard", setup.format)
                                                          : setup;
}

class Planner {
public:
    explicit Planner(const AdviceRequest& request) : request_(request), current_(request.named.front()) {}

    std::vector<Experiment> plan(const Check& verdict) {
        for (const Setup& setup : candidates(request_.named)) {
            const bool in_use = setup.technique == current_.technique && setup.format == current_.format;
            add(in_use ? Aim::row_in_use : Aim::other_row, setup);
        }
        experiments_.front().known = verdict;
        if (!verdict.passes()) add_remedies(verdict);
        return std::move(experiments_);
    }

private:
    void add(Aim aim, const Setup& setup) { experiments_.push_back({aim, setup, request_.requirements}); }

    std::vector<Setup> candidates(std::vector<Setup> setups) const {
        const Setup base = setups.front();
        for (const Technique& technique : builtin_techniques()) {
            for (const std::string& format : request_.formats) {
                const auto same = [&](const Setup& other) {
                    return other.technique == technique.name && other.format == format;
                };
                if (std::none_of(setups.begin(), setups.end(), same))
                    setups.push_back(using_technique(base, technique.name, format));
            }
        }
        return setups;
    }

    void add_remedies(const Check& verdict) {
        add_tuned(current_);
        // These two are in the way of every technique, so each is tried again without them.
        Setup cleared = current_;
        cleared.precision = Precision::highp;
        if (current_.precision != cleared.precision) add_again(cleared);
        if (current_.origin_offset != 0 && current_.transform != Transform::camera_relative) {
            cleared.transform = Transform::camera_relative;
            add_again(cleared);
        }
        add_reversed_controls(verdict);
    }

    void add_tuned(const Setup& base) {
        const auto variant = [&](const char* technique) {
            return using_technique(base, technique, base.format);
        };
        add(Aim::fewest_layers, split_of(base) != Split::none ? base : variant("layered"));
        add(Aim::best_k, pass_technique(base).uses_k ? base : variant("log-fragment"));
        if (is_decal(base, request_.requirements)) add(Aim::polygon_offset, taking_an_offset(base));
    }

    void add_again(const Setup& base) {
        add_tuned(base);
        for (const Setup& setup : candidates({base})) {
            // One of each kind is enough here: the table has the rest.
            if (contains({base.technique, "reversed", "log-fragment"}, setup.technique))
                add(Aim::as_it_is, setup);
        }
    }

    // Reversed depth needs both a float buffer and the zero-to-one range. Supplying each alone shows which is
    // missing.
    void add_reversed_controls(const Check& verdict) {
        const DepthMapping mapping = map_depth(current_);
        if (!mapping.technique.reversed || mapping.ortho) return;
        const bool lacks_float = !verdict.storage || !verdict.storage->floating;
        const auto control = [&](bool floating, bool zero_to_one) {
            Setup setup = current_;
            if (floating) setup.format = mapping.format.stencil ? "d32fs8" : "d32f";
            if (zero_to_one) setup.clip_range = ClipRange::auto_;
            add(Aim::control, setup);
        };
        if (lacks_float) control(true, false);
        if (!mapping.zero_to_one) control(false, true);
        if (lacks_float && !mapping.zero_to_one) control(true, true);
    }

    const AdviceRequest& request_;
    const Setup& current_;
    std::vector<Experiment> experiments_;
};

Findings table_row(Renderer& renderer, const Experiment& experiment) {
    const Setup& setup = experiment.setup;
    const Requirements& requirements = experiment.requirements;
    const bool in_use = experiment.aim == Aim::row_in_use;
    AdviceRow row;
    const Check& check = row.check =
        experiment.known ? *experiment.known : hardest_check(renderer, setup, requirements, Detail::usual);
    const Tuner tuner(renderer, setup, requirements, check);
    row.min_near = tuner.least_near();
    row.max_distance = tuner.farthest_distance();
    row.max_triangle_size = tuner.largest_triangle();
    Findings findings{{row}, {}, {}};
    // The searches have confirmed their answers already; only the technique in use is worth its figures.
    const auto add_passing = [&](const Setup& changed, const Check& figures) {
        findings.passing.emplace_back(figures).setup = changed;
    };
    const auto add_changed = [&](const Setup& changed) {
        const Check figures =
            in_use ? hardest_check(renderer, changed, requirements, Detail::usual) : Check{};
        if (!in_use || figures.passes()) add_passing(changed, figures);
    };
    if (check.passes()) {
        add_passing(setup, check);
        return findings;
    }
    if (setup.ortho > 0) {
        if (const auto tightened = in_use ? tuner.with_tighter_range() : std::nullopt)
            add_changed(*tightened);
    }
    if (Setup changed = setup; row.min_near) {
        changed.z_near = *row.min_near;
        add_changed(changed);
    }
    if (Setup changed = setup; row.max_triangle_size) {
        changed.triangle_size = row.max_triangle_size;
        add_changed(changed);
    }
    return findings;
}

std::optional<Check> remedy(Renderer& renderer, const Experiment& experiment) {
    const Setup& setup = experiment.setup;
    const Requirements& requirements = experiment.requirements;
    switch (experiment.aim) {
        case Aim::fewest_layers: return with_fewest_layers(renderer, setup, requirements);
        case Aim::best_k: return with_best_k(renderer, setup, requirements);
        case Aim::polygon_offset: return with_polygon_offset(renderer, setup, requirements);
        default: return passing_check(renderer, setup, requirements);
    }
}

}  // namespace

void Findings::add(const Findings& more) {
    table.insert(table.end(), more.table.begin(), more.table.end());
    passing.insert(passing.end(), more.passing.begin(), more.passing.end());
    controls.insert(controls.end(), more.controls.begin(), more.controls.end());
}

Findings Experiment::run(Renderer& renderer) const {
    if (aim == Aim::row_in_use || aim == Aim::other_row) return table_row(renderer, *this);
    Findings findings;
    if (aim == Aim::control) {
        const Check& check =
            findings.controls.emplace_back(hardest_check(renderer, setup, requirements, Detail::usual));
        if (check.passes()) findings.passing.emplace_back(check).setup = setup;
    } else if (const auto check = remedy(renderer, *this)) {
        findings.passing.push_back(*check);
    }
    return findings;
}

std::vector<Experiment> plan_experiments(const AdviceRequest& request, const Check& current) {
    return Planner(request).plan(current);
}

std::vector<Experiment> plan_against_snapping(const AdviceRequest& request, const Findings& findings) {
    const Setup& current = request.named.front();
    const Check& closest = closest_check(findings);
    if (closest.passes() || closest.limited_by != Limit::snapping || is_decal(current, request.requirements))
        return {};
    std::vector<Experiment> experiments;
    for (const Setup& setup : {current, using_technique(current, "reversed", closest.setup.format)})
        experiments.push_back({Aim::polygon_offset, taking_an_offset(setup), request.requirements});
    // Close to the camera, large triangles have errors that no offset covers.
    Experiment with_smaller_triangles = experiments.front();
    if (closest.setup.triangle_size) {
        with_smaller_triangles.setup.triangle_size = round_down(*closest.setup.triangle_size / 100);
        experiments.push_back(with_smaller_triangles);
    }
    return experiments;
}

const Check& closest_check(const Findings& findings) {
    const auto safe = [](const AdviceRow& row) { return row.check.safe.value_or(HUGE_VAL); };
    return std::min_element(findings.table.begin(), findings.table.end(),
                            [&](const AdviceRow& a, const AdviceRow& b) { return safe(a) < safe(b); })
        ->check;
}

}  // namespace mts

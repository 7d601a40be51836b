#include "study/advise.hpp"

#include <algorithm>

#include "results/columns.hpp"
#include "study/check.hpp"

namespace mts {
namespace {

using Experiment = std::function<Records(Gpu&)>;
using Tuner = std::optional<Setup> (*)(Gpu&, Setup, const Requirements&);

Setup using_technique(Setup setup, const std::string& technique, const std::string& format) {
    if (setup.technique != technique) {
        setup.layer_technique = "standard";
        setup.clip_range = ClipRange::automatic;
    }
    setup.technique = technique;
    setup.format = format;
    return setup;
}

std::optional<Setup> as_it_is(Gpu& gpu, Setup setup, const Requirements& requirements) {
    return first_failure(gpu, setup, requirements, Look::glimpse) ? std::nullopt
                                                                  : std::optional(std::move(setup));
}

Record with_role(Record row, const char* role) {
    row["role"] = role;
    return row;
}

class Explorer {
public:
    explicit Explorer(const AdviceRequest& request)
        : request_(request), current_(request.named.front()), needs_(request.requirements) {}

    std::vector<Experiment> table() const {
        std::vector<Experiment> experiments;
        for (const Setup& setup : candidates(request_.named))
            experiments.emplace_back([this, setup](Gpu& gpu) { return table_rows(gpu, setup); });
        return experiments;
    }

    std::vector<Experiment> remedies(const Record& verdict) const {
        std::vector<Experiment> experiments;
        add_tuned(experiments, current_);
        // These two are in the way of every technique, so each is tried again without them.
        Setup cleared = current_;
        cleared.precision = Precision::highp;
        if (current_.precision != cleared.precision) add_again(experiments, cleared);
        if (current_.origin_offset != 0 && current_.transform != Transform::camera_relative) {
            cleared.transform = Transform::camera_relative;
            add_again(experiments, cleared);
        }
        add_reversed_controls(experiments, verdict);
        return experiments;
    }

private:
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

    Records table_rows(Gpu& gpu, Setup setup) const {
        Record row = with_role(hardest_check(gpu, setup, needs_), "table");
        const bool passes = row["verdict"] == "pass";
        const auto z_near = least_near(gpu, setup, needs_, passes);
        row["min_near"] = exact(z_near);
        row["max_distance"] = exact(farthest_distance(
            gpu, setup, {"", *try_number(row["distance"]), *try_number(row["gap"])}, passes));
        if (passes) return {row, with_role(row, "passing")};
        if (!z_near) return {row};
        // The search has confirmed this near plane already; only the technique in use is worth its figures.
        setup.z_near = *z_near;
        const bool in_use = setup.technique == current_.technique && setup.format == current_.format;
        return {row, with_role(in_use ? hardest_check(gpu, setup, needs_) : start_row(setup), "passing")};
    }

    void add(std::vector<Experiment>& experiments, Tuner tune, const Setup& start) const {
        experiments.emplace_back([this, tune, start](Gpu& gpu) {
            const auto tuned = tune(gpu, start, needs_);
            const Record row = tuned ? hardest_check(gpu, *tuned, needs_) : Record{};
            return cell(row, "verdict") == "pass" ? Records{with_role(row, "passing")} : Records{};
        });
    }

    void add_tuned(std::vector<Experiment>& experiments, const Setup& base) const {
        const auto variant = [&](const char* technique) {
            return using_technique(base, technique, base.format);
        };
        add(experiments, with_fewest_layers, split_of(base) != Split::none ? base : variant("layered"));
        add(experiments, with_best_k, pass_technique(base).uses_k ? base : variant("log-fragment"));
        // An offset favours one surface whatever is in front, which is right only for a decal.
        const bool decal =
            base.has_polygon_offset() || !base.vertices_line_up() ||
            std::any_of(needs_.begin(), needs_.end(), [](const Requirement& need) { return need.gap == 0; });
        if (decal)
            add(experiments, with_polygon_offset,
                pass_technique(base).stage == Stage::fragment ? variant("standard") : base);
    }

    void add_again(std::vector<Experiment>& experiments, const Setup& base) const {
        add_tuned(experiments, base);
        for (const Setup& setup : candidates({base})) {
            // One of each kind is enough here: the table has the rest.
            if (setup.technique == base.technique || setup.technique == "reversed" ||
                setup.technique == "log-fragment")
                add(experiments, as_it_is, setup);
        }
    }

    // Reversed depth needs both a float buffer and the zero-to-one range. Supplying each alone shows which is
    // missing.
    void add_reversed_controls(std::vector<Experiment>& experiments, const Record& verdict) const {
        const DepthMapping mapping = map_depth(current_);
        if (!mapping.technique.reversed || mapping.ortho) return;
        const bool lacks_float = !cell(verdict, "storage").ends_with("float");
        const auto control = [&](const char* name, bool floating, bool zero_to_one) {
            Setup setup = current_;
            if (floating) setup.format = mapping.format.stencil ? "d32fs8" : "d32f";
            if (zero_to_one) setup.clip_range = ClipRange::automatic;
            experiments.emplace_back([this, name, setup](Gpu& gpu) {
                Record row = with_role(hardest_check(gpu, setup, needs_), "control");
                row["control"] = name;
                return row["verdict"] == "pass" ? Records{row, with_role(row, "passing")} : Records{row};
            });
        };
        if (lacks_float) control("a float buffer", true, false);
        if (!mapping.zero_to_one) control("clip control", false, true);
        if (lacks_float && !mapping.zero_to_one) control("both", true, true);
    }

    const AdviceRequest& request_;
    const Setup& current_;
    const Requirements& needs_;
};

}  // namespace

Findings explore(const Lab& lab, const AdviceRequest& request, const OnProgress& progress) {
    const Explorer explorer(request);
    const Record verdict =
        lab.gather(1,
                   [&](Gpu& gpu, std::size_t) {
                       return Records{hardest_check(gpu, request.named.front(), request.requirements)};
                   })
            .front();
    std::vector<Experiment> experiments = explorer.table();
    if (cell(verdict, "verdict") != "pass") {
        for (Experiment& remedy : explorer.remedies(verdict)) experiments.push_back(std::move(remedy));
    }
    Findings findings;
    for (Record& row : lab.gather(
             experiments.size(), [&](Gpu&gpu, std::size_t index) { return experiments[index](gpu); },
             progress)) {
        lab.sign(row);
        const std::string role = row.extract("role").mapped();
        (role == "table"     ? findings.table
         : role == "control" ? findings.controls
                             : findings.passing)
            .push_back(std::move(row));
    }
    return findings;
}

}  // namespace mts

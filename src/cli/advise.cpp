#include "advice/check.hpp"
#include "advice/survey.hpp"
#include "advice/wording.hpp"
#include "cli/real_engine.hpp"
#include "core/cell.hpp"
#include "platform/files.hpp"
#include "report/formats.hpp"
#include "runner/tasks.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

// The tables of advise --json.

Rows fix_rows(const std::vector<Fix>& fixes) {
    Rows rows;
    for (const Fix& fix : fixes) {
        const Setup& setup = fix.measured.setup;
        const Requirement& need = fix.measured.requirements.front();
        rows.emplace_back(setup_cells(setup))
            .insert({{"changes", join(fix.changes, ", ")},
                     {"code", join(fix.code, "\n")},
                     {"how", to_cell(join(fix.steps, " "))},
                     {"price", to_cell(join(fix.prices, "; "))},
                     {"shows_through", to_cell(fix.measured.shows_through)},
                     {"safe", to_cell(fix.measured.safe)},
                     {"complete", to_cell(fix.is_complete)},
                     {"gap", need.gap},
                     {"nearest", to_cell(need.nearest)},
                     {"distance", need.distance},
                     {"warnings", to_cell(join(artifact_warnings(setup), "; "))},
                     {"confirmed_in", fix.confirmed_in.empty() ? "model" : fix.confirmed_in},
                     {"check", fix.checks.front()}});
    }
    return rows;
}

Rows sibling_rows(const std::vector<SiblingVerdict>& siblings) {
    Rows rows;
    for (const auto& [sibling, check, fixes] : siblings) {
        Row& row = rows.emplace_back(setup_cells(check.setup));
        row.insert({{"name", sibling.name},
                    {"tell", sibling.tell},
                    {"flags", sibling.flags},
                    {"verdict", to_cell(check.verdict)},
                    {"status", to_cell(check.status)},
                    {"distance", check.distance},
                    {"gap", check.gap},
                    {"safe", to_cell(check.safe)}});
        if (fixes.empty()) continue;
        row.insert({{"changes", join(fixes.front().changes, ", ")},
                    {"code", join(fixes.front().code, "\n")},
                    {"check", fixes.front().checks.front()}});
    }
    return rows;
}

// Our model of the user's engine.
struct Modelled {
    BenchRequest bench;
    FixLimits limits;
};

struct AdviseRequest {
    Requirements requirements;  // empty unless both a gap and a distance are named
    std::optional<double> distance;
    std::optional<double> gap;
    std::optional<double> nearest;
    std::optional<bool> table;
    Modelled model;
    // With --renderer, the model is known only once the engine has said what it is.
    std::optional<BenchRequest> real_engine{};
    std::function<Modelled(const Introduction&)> model_of{};
};

std::optional<bool> read_table_switch(const Options& options) {
    if (options.is_on("table") && options.is_on("no-table")) {
        const Source table = options.required("table").source;
        if (table == options.required("no-table").source)
            throw InputError("give --table or --no-table, not both");
        return table > options.required("no-table").source;
    }
    return options.is_on("no-table") ? false : options.maybe("table", parse_yes_no);
}

// Whoever sees flicker at a distance has a far plane beyond it, whatever their engine's default is.
Options reaching_the_distance(const Options& options) {
    const Value* z_far = options.find("far");
    const double distance = options.get("distance", 0.0, parse_number);
    if (z_far == nullptr || z_far->source > Source::preset || options.has_any({"projection", "ortho"}) ||
        distance <= z_far->parse(parse_number))
        return options;
    const Value farther{exact(round_up(2 * distance, 1)), z_far->origin, Source::preset};
    note(fmt::format("The preset's far plane is nearer than --distance, so --far {} is assumed.",
                     farther.text));
    return Options{.values = {{"far", farther}}, .assumed = {{"far", Source::preset}}}.over(options);
}

Modelled read_model_of(const Options& options) { return {read_bench(options), read_fix_limits(options)}; }

AdviseRequest read_advise(const Options& given) {
    const bool has_both = given.has_any({"distance", "gap"}) ? given.has("distance") && given.has("gap")
                                                             : !given.requirements.empty();
    AdviseRequest request{has_both ? read_requirements(given) : Requirements{},
                          given.maybe("distance", parse_number),
                          given.maybe("gap", parse_gap),
                          given.maybe("nearest", parse_number),
                          read_table_switch(given),
                          {}};
    if (request.table == true && !has_both)
        throw InputError("--table needs a --gap and a --distance to hold each technique to");
    if (!given.has("renderer")) {
        request.model =
            read_model_of(reaching_the_distance(with_some_near_plane(with_verdict_defaults(given))));
        return request;
    }
    const Names of_our_model = split("preset engine context device egl-library angle-platform jobs", ' ');
    request.real_engine =
        read_bench(with_verdict_geometry(given.only([&](const std::string& name, const Value& value) {
            return value.source >= Source::config && !contains(of_our_model, name);
        })));
    request.model_of = [own = given.without({"renderer"})](const Introduction& about) {
        const std::string preset = own.has("preset") ? "" : preset_for(about.engine, about.mode);
        const Options options = with_verdict_defaults(preset.empty() ? own : with_preset(own, preset));
        // For an engine that moves its planes and has no file here. Cesium's and VTK's are about this.
        return read_model_of(about.settings.z_near || options.has("preset")
                                 ? options
                                 : options.with_defaults({{"plane-ratio", "1000"}}));
    };
    return request;
}

// A user who says how near the camera comes knows best. One whose near plane is past a metre is in no room.
double near_that_spares_a_room(const FixLimits& limits, const Question& question) {
    const double metre = question.engine.number("metre", 1);
    const bool has_said =
        limits.max_near || std::ranges::all_of(question.requirements, [](const Requirement& need) {
            return need.nearest.has_value();
        });
    return has_said || question.current.z_near > metre ? HUGE_VAL : metre / 2;
}

class AdviseRun {
public:
    AdviseRun(const AdviseRequest& request, const Outputs& outputs)
        : request_(request), outputs_(outputs), model_(request.model) {
        if (request.real_engine) {
            model_ = request.model_of(engine_.emplace(*request.real_engine).introduction());
            for (Setup& setup : model_.bench.setups) setup = engine_->with_its_camera(setup);
        }
        named_ = model_.bench.setups;
    }

    ExitCode run() {
        const bool has_gap = !request_.requirements.empty();
        question_ =
            model_.limits.question(named_.front(), has_gap ? request_.requirements : survey_requirements());
        question_.room_near = near_that_spares_a_room(model_.limits, question_);
        validate(question_.requirements, question_.current);
        const bool with_table = request_.table.value_or(has_gap && !engine_ && !outputs_.files.empty());
        runner_ = Bench(model_.bench).runner();

        if (has_gap && !engine_) start_with_one_that_fails();
        const Finding finding = has_gap ? judge() : survey();
        if (engine_) tell(outputs_, engine_->where() + "\n");
        finish(with_table);
        return exit_code_of(finding);
    }

private:
    // In every list the last ones take longest, and would leave the other workers idle at the end.
    template <class Task>
    std::vector<ResultOf<Task>> run_all(const std::vector<Task>& tasks, const char* unit) const {
        return runner_->gather(tasks, Progress(model_.bench.quiet, unit).listener(),
                               Runner::Order::last_to_first);
    }

    RunExperiments experiments() const {
        return [this](const std::vector<Experiment>& all) { return run_all(all, "fixes"); };
    }

    Requirements survey_requirements() const {
        Requirements requirements;
        for (const double distance : request_.distance
                                         ? std::vector{*request_.distance}
                                         : distances_to_survey(named_.front(), request_.nearest))
            requirements.push_back({"", distance, request_.gap.value_or(0), request_.nearest});
        return requirements;
    }

    std::vector<Check> safe_gaps(const Requirements& needs) {
        std::vector<SafeGapTask> tasks;
        for (const Requirement& need : needs) {
            const bool is_farthest = &need == &needs.back();
            if (!engine_ || is_farthest)
                tasks.push_back({question_.current, need.distance, need.nearest, is_farthest});
        }
        std::vector<Check> checks = run_all(tasks, "checks");
        in_model_ = checks.back();
        if (!engine_) return checks;
        checks.clear();
        for (const Requirement& need : needs)
            checks.push_back(engine_->safe_gap(need.distance, need.nearest));
        checks.back().cause = cause_in_model();
        return checks;
    }

    // Without a gap or a distance: how close may surfaces be?
    Finding survey() {
        const Requirements needs = question_.requirements;
        const std::vector<Check> checks = safe_gaps(needs);
        const auto gap = request_.gap;
        const std::string safe_gaps_text = survey_text(checks, gap);
        // Surfaces that touch have fixes of their own, which need one distance.
        Requirement need = gap == 0 ? needs[(needs.size() - 1) / 2] : needs.back();
        need.name = automatic_name(need.distance, need.gap, need.nearest);
        question_.requirements = {need};
        question_.max_near = model_.limits.question(question_.current, {need}).max_near;
        if (gap == 0) {
            tell(outputs_, safe_gaps_text + "\n");
            return judge();
        }
        Check farthest = checks.back();
        if (farthest.holds(gap)) {
            farthest.requirement = need.name;
            doubt(farthest, safe_gaps_text);
        } else {
            tell(outputs_, safe_gaps_text);
            improve(farthest);
        }
        tell(outputs_, remarks_text(farthest, question_.engine));
        for (const Check& check : checks) table_.push_back({check, {}, {}, {}});
        const bool holds = std::ranges::all_of(checks, [&](const Check& check) { return check.holds(gap); });
        return farthest.status == Status::unsupported ? Finding::unjudged
               : holds || !gap                        ? Finding::held
                                                      : Finding::failed;
    }

    void improve(const Check& known) {
        if (known.status == Status::unsupported) return;
        fixes_ = improvements(known);
        tell(outputs_, improvements_text(question_, known, fixes_));
        measure_siblings([&](const Setup& setup) {
            return SafeGapTask{setup, known.distance, known.nearest};
        });
        for (SiblingVerdict& sibling : siblings_) {
            // The user must leave with something to try.
            if (fixes_.empty() && is_clearly_worse(sibling.check, in_model_) &&
                sibling.check.status != Status::unsupported)
                sibling.fixes =
                    find_improvements(question_for(sibling.sibling), sibling.check, experiments());
        }
        tell(outputs_, worse_siblings_text(in_model_, siblings_) + look_alikes_text(question_.current));
    }

    template <class MakeTask>
    void measure_siblings(const MakeTask& task_for) {
        const std::vector<Sibling> siblings = siblings_of(question_.engine, question_.current);
        std::vector<decltype(task_for(question_.current))> tasks;
        tasks.reserve(siblings.size());
        for (const Sibling& sibling : siblings) tasks.push_back(task_for(sibling.setup));
        const std::vector<Check> checks = run_all(tasks, "other set-ups");
        for (std::size_t i = 0; i < siblings.size(); ++i) siblings_.push_back({siblings[i], checks[i]});
    }

    Question question_for(const Sibling& sibling) const {
        Question theirs = model_.limits.question(sibling.setup, question_.requirements);
        theirs.engine = sibling.engine;
        theirs.room_near = question_.room_near;
        return theirs;
    }

    std::string cause_in_model() const {
        return in_model_.cause.empty() ? ""
                                       : in_model_.cause + " That was found in our model of your engine.";
    }

    std::vector<Fix> improvements(const Check& verdict) {
        std::vector<Fix> found = find_improvements(question_, in_model_, experiments());
        if (engine_) engine_->confirm(found, question_, true);
        std::erase_if(found, [&](const Fix& fix) {
            return !fix.confirmed_in.empty() && verdict.safe && fix.measured.safe >= verdict.safe;
        });
        return found;
    }

    // Of a list of set-ups, every one must pass, as in `check`.
    void start_with_one_that_fails() {
        if (named_.size() == 1) return;
        std::vector<CheckTask> tasks;
        tasks.reserve(named_.size());
        for (const Setup& setup : named_) tasks.push_back({setup, question_.requirements});
        const std::vector<Check> checks = run_all(tasks, "checks");
        const auto worst =
            named_.begin() + (std::ranges::max_element(checks, {}, finding_of) - checks.begin());
        std::rotate(named_.begin(), worst, worst + 1);
        question_.current = named_.front();
    }

    // Does this gap hold, and if not, what would make it?
    Finding judge() {
        in_model_ = runner_->run_one(CheckTask{question_.current, question_.requirements});
        Check verdict = engine_ ? engine_->check(question_.requirements) : in_model_;
        if (verdict.passes()) {
            doubt(verdict, verdict_text(verdict));
        } else {
            mend(verdict);
        }
        tell(outputs_, remarks_text(verdict, question_.engine));
        table_.push_back({verdict, {}, {}, {}});
        return finding_of(verdict);
    }

    void doubt(const Check& verdict, const std::string& pass_text) {
        measure_siblings([&](const Setup& setup) { return CheckTask{setup, question_.requirements}; });
        for (SiblingVerdict& sibling : siblings_) {
            if (!sibling.check.passes() && sibling.check.status != Status::unsupported)
                sibling.fixes = find_fixes(question_for(sibling.sibling), sibling.check, experiments());
        }
        std::optional<double> shows_through;
        if (question_.current.has_polygon_offset())
            shows_through =
                runner_->run_one(ShowThroughTask{pushed_away(question_.current), question_.requirements});
        tell(outputs_, doubted_pass_text(verdict, pass_text, siblings_) +
                           side_effects_text(verdict, shows_through) + look_alikes_text(question_.current));
    }

    void mend(Check& verdict) {
        // Where the real engine needs a wider gap than our model, the model must hold a narrower one.
        const double share =
            verdict.safe && in_model_.safe > 0.0 ? std::min(*in_model_.safe / *verdict.safe, 1.0) : 1;
        Question aim = question_;
        for (Requirement& need : aim.requirements) need.gap *= share;
        if (share < 1) in_model_ = runner_->run_one(CheckTask{aim.current, aim.requirements});
        if (engine_ && !in_model_.passes()) verdict.cause = cause_in_model();
        tell(outputs_, verdict_text(verdict));
        // A matrix that does not show its clip range may have failed under the other one.
        if (map_depth(in_model_.setup).zero_to_one != map_depth(question_.current).zero_to_one)
            aim.current = question_.current = *with_other_clip_range(question_.current);
        fixes_ = find_fixes(aim, in_model_, experiments());
        if (engine_) {
            for (Fix& fix : fixes_) fix = for_users_gaps(fix, aim, share);
            engine_->confirm(fixes_, question_, false);
        }
        if (verdict.gap == 0 && !question_.current.has_polygon_offset())
            for_crossings_ = improvements(verdict);
        tell(outputs_, fixes_text(question_, verdict, fixes_, for_crossings_));
    }

    Fix for_users_gaps(const Fix& fix, const Question& aim, double share) const {
        MeasuredSetup measured = fix.measured;
        for (std::size_t i = 0; i < aim.requirements.size(); ++i) {
            double& gap = measured.requirements[i].gap;
            gap = gap == aim.requirements[i].gap ? question_.requirements[i].gap : round_up(gap / share);
        }
        return describe_fix(question_, measured);
    }

    void finish(bool with_table) {
        if (with_table) {
            const std::vector<AdviceRow> rows = run_all(plan_table(question_, named_, in_model_), "set-ups");
            if (!engine_) table_.clear();
            table_.insert(table_.end(), rows.begin(), rows.end());
        }
        std::vector<Check> checks;
        checks.reserve(table_.size());
        for (const AdviceRow& row : table_) checks.push_back(row.check);
        warn_of_surprises(checks);
        if (with_table && outputs_.output.empty()) tell(outputs_, "\n");
        if ((with_table || !outputs_.output.empty()) &&
            (!none_supported(checks) || !would_replace_a_file(outputs_))) {
            emit(outputs_, advise_columns(), table_,
                 {"technique", "format", "verdict", "safe", "min_near", "max_distance", "max_triangle_size",
                  "limited_by", "status"});
        }
        if (const std::string remarks = table_remarks(table_); with_table && !remarks.empty())
            tell(outputs_, remarks);
        if (fixes_.empty()) require_some_supported(checks);
        if (outputs_.json.empty()) return;
        std::map<std::string, Rows> tables{{"table", to_rows(table_)},
                                           {"fixes", fix_rows(fixes_)},
                                           {"for_crossings", fix_rows(for_crossings_)},
                                           {"siblings", sibling_rows(siblings_)}};
        for (auto& [name, rows] : tables) {
            for (Row& row : rows) row = outputs_.private_paths.hidden(row);
        }
        write_file(outputs_.json, tables_to_json(tables));
    }

    const AdviseRequest& request_;
    const Outputs& outputs_;
    Modelled model_;
    std::optional<RealEngine> engine_;
    std::optional<Runner> runner_;  // draws our model
    std::vector<Setup> named_;
    Question question_{};
    Check in_model_;  // without a real engine, this is the verdict
    std::vector<Fix> fixes_;
    std::vector<Fix> for_crossings_;
    std::vector<SiblingVerdict> siblings_;
    std::vector<AdviceRow> table_;
};

}  // namespace

Command advise_command() {
    return {
        "advise", "How close may two surfaces be, why do they fight, and what would fix it?",
        all_of({{{"distance", "Z",
                  "The farthest distance at which the surfaces are seen [a few, within the clip range]"},
                 {"gap", "S",
                  "The gap between the surfaces; 0 for a decal. Without it, the safe gap is printed"}},
                requirement_options(),
                {{"output", "FILE", "Write the table as CSV; - is standard output", 'o'},
                 {"json", "FILE", "Write the table and the fixes as JSON"},
                 {"table", "", "Also measure every technique [yes with -o or --json]"},
                 {"no-table", "", "Give only the verdict and the fixes, which is much quicker"},
                 {"try-formats", "LIST", "Formats to try each technique on, or all [yours, d24 and d32f]"},
                 {"max-near", "N",
                  "A near plane up to this clips nothing of yours [--nearest, or what suits a room]"}},
                verdict_setting_options(),
                device_options(),
                {method_option(), renderer_options().front()}}),
        steps(read_advise, [](const AdviseRequest& request, const Outputs& outputs) {
            return AdviseRun(request, outputs).run();
        })};
}

}  // namespace mts

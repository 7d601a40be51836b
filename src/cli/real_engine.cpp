#include "cli/real_engine.hpp"

#include <algorithm>

#include "advice/survey.hpp"
#include "runner/tasks.hpp"

namespace mts {
namespace {

// Version 1 of the protocol has the clip planes and the offset. The others are in the views.
const Names kinds_for_the_engine = {"near", "range", "offset", "gap", "triangles", "nearest", "farthest"};

// A real engine rounds in its own way, and may need a little more than our model.
constexpr int tries_in_the_engine = 3;

bool strengthen(Setup& setup, const Names& kinds) {
    if (contains(kinds, "near")) setup.z_near = round_up(2 * setup.z_near, 1);
    if (contains(kinds, "offset")) setup.polygon_offset[1] *= 4;
    if (contains(kinds, "triangles")) setup.triangle_size = round_down(*setup.triangle_size / 4, 1);
    return contains(kinds, "near") || contains(kinds, "offset") || contains(kinds, "triangles");
}

}  // namespace

const Bench& RealEngine::started_with(const Setup& asked) {
    if (running_ && setup_key(asked) == running_with_) return *running_;
    running_.reset();
    running_with_ = setup_key(asked);
    BenchRequest wanted = request_;
    for (const Setting& setting : settings()) {
        if (setting.text(asked) != setting.text(wanted.engine->asked))
            wanted.engine->origins[setting.name] = "--" + setting.name;
    }
    wanted.engine->asked = asked;
    return running_.emplace(wanted);
}

RealEngine::RealEngine(BenchRequest request) : request_(std::move(request)) {
    const Bench& engine = started_with(request_.engine->asked);
    introduction_ = engine.engine()->introduction();
    where_ = engine.where();
    // So that a fix differs from it only in what the fix changes.
    request_.engine->asked = engine.setups().front();
    running_with_ = setup_key(request_.engine->asked);
}

Setup RealEngine::with_its_camera(const Setup& model) const {
    const Setup& own = request_.engine->asked;
    Setup camera = model;
    if (introduction_.settings.z_near) camera.z_near = own.z_near;
    if (introduction_.settings.z_far) camera.z_far = own.z_far;
    std::tie(camera.fov, camera.viewport, camera.samples, camera.polygon_offset) =
        std::tie(own.fov, own.viewport, own.samples, own.polygon_offset);
    return with_depth_of(camera, model);
}

Check RealEngine::check_in(const Bench& engine, const Requirements& requirements) const {
    const Setup& setup = engine.setups().front();
    validate(requirements, setup);
    std::optional<ViewProgress> progress;
    if (setup.on_surfaces()) progress.emplace(request_.quiet, *engine.engine(), setup, requirements);
    return CheckTask{setup, requirements}.run(*engine.engine());
}

Check RealEngine::safe_gap(double distance, std::optional<double> nearest) {
    return at_its_safe_gap(check({{"", distance, 0, nearest}}));
}

std::optional<Fix> RealEngine::measured_in_engine(const Fix& fix, Question question, bool finds_gap) {
    MeasuredSetup measured = fix.measured;
    const bool has_new_gap = finds_gap || contains(fix.kinds, "gap");
    for (int tries = 0; tries < tries_in_the_engine; ++tries) {
        Setup asked = request_.engine->asked;
        const auto take_change = [&](auto member) {
            if (measured.setup.*member != question.current.*member) asked.*member = measured.setup.*member;
        };
        std::ranges::for_each(std::array{&Setup::z_near, &Setup::z_far}, take_change);
        take_change(&Setup::polygon_offset);
        take_change(&Setup::triangle_size);
        const Bench& engine = started_with(asked);
        bool all_hold = true;
        measured.safe.reset();
        for (Requirement& need : measured.requirements) {
            const Check check = check_in(engine, {need});
            if (has_new_gap && check.safe && (finds_gap || !check.passes())) need.gap = round_up(*check.safe);
            all_hold = all_hold && check.holds(need.gap);
            measured.safe = std::max(measured.safe, check.safe);
            measured.warnings = check.warnings;
        }
        if (!all_hold && (has_new_gap || !strengthen(measured.setup, fix.kinds))) break;
        if (!all_hold) continue;
        const std::string driver = engine.engine()->origin().driver;
        Names checks;
        for (const Requirement& need : measured.requirements)
            checks.push_back(check_line(engine.setups().front(), need));
        if (contains(fix.kinds, "offset")) {
            const Bench& pushed = started_with(pushed_away(asked));
            measured.shows_through =
                ShowThroughTask{pushed.setups().front(), measured.requirements}.run(*pushed.engine());
        }
        if (finds_gap) question.requirements = measured.requirements;
        Fix confirmed = describe_fix(question, measured);
        std::tie(confirmed.confirmed_in, confirmed.checks) = std::tie(driver, checks);
        return confirmed;
    }
    return std::nullopt;
}

void RealEngine::confirm(std::vector<Fix>& fixes, const Question& question, bool finds_gap) {
    std::vector<Fix> kept;
    for (Fix& fix : fixes) {
        fix.why_only_in_model = "an adapter cannot be asked for this change";
        const auto can_ask = [](const std::string& kind) { return contains(kinds_for_the_engine, kind); };
        try {
            if (!std::ranges::all_of(fix.kinds, can_ask)) {
                kept.push_back(fix);
            } else if (const auto confirmed = measured_in_engine(fix, question, finds_gap)) {
                kept.push_back(*confirmed);
            } else {
                note(fmt::format("Left out, since it works in our model and not in your engine: {}.",
                                 join(fix.changes, ", ")));
            }
        } catch (const InputError& refusal) {
            fix.why_only_in_model = refusal.what();
            kept.push_back(fix);
        }
    }
    fixes = std::move(kept);
    keep_clipping_from_first(fixes);
}

}  // namespace mts

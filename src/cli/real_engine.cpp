#include "cli/real_engine.hpp"

#include <algorithm>

#include "advice/survey.hpp"
#include "cli/command.hpp"
#include "runner/tasks.hpp"
#include "settings/camera_options.hpp"

namespace mts {
namespace {

// Version 1 of the protocol has the clip planes and the offset. The others are in the views.
const Names kinds_for_the_engine = {"near", "range", "offset", "gap", "triangles", "nearest", "farthest"};

// A real engine rounds in its own way, and may need a little more than our model.
constexpr int tries_in_the_engine = 3;

// For an engine that moves its planes and has no file here. Cesium's and VTK's are about this.
constexpr const char* assumed_plane_ratio = "1000";

// Printed commands end in the flags of whichever renderer is at work.
class DeviceFlagsInUse {
public:
    explicit DeviceFlagsInUse(const std::string& flags) : before_(device_flags()) { set_device_flags(flags); }
    DeviceFlagsInUse(const DeviceFlagsInUse&) = delete;
    DeviceFlagsInUse& operator=(const DeviceFlagsInUse&) = delete;
    ~DeviceFlagsInUse() { set_device_flags(before_); }

private:
    std::string before_;
};

Options for_the_engine(const Options& options) {
    Options own = options.from(Source::config);
    for (const std::string& name :
         split("preset engine context device egl-library angle-platform jobs subpixel-bits", ' '))
        own.erase(name);
    own.set_fallback("geometry", options.has("geometry") ? options.text("geometry") : "planes");
    return own;
}

bool strengthen(Setup& setup, const Names& kinds) {
    if (contains(kinds, "near")) setup.z_near = round_up(2 * setup.z_near, 1);
    if (contains(kinds, "offset")) setup.polygon_offset[1] *= 4;
    if (contains(kinds, "triangles")) setup.triangle_size = round_down(*setup.triangle_size / 4, 1);
    return contains(kinds, "near") || contains(kinds, "offset") || contains(kinds, "triangles");
}

}  // namespace

const RealEngine::Started& RealEngine::started_with(const Changes& changes) {
    if (running_ && changes == running_with_) return *running_;
    running_.reset();
    running_with_ = changes;
    Options options = options_;
    for (const auto& [name, text] : changes) options.set(name, {text, "--" + name, Source::flag});
    const DeviceFlagsInUse restored(device_flags());
    Runner runner = *start_own_renderer(options, {});
    return running_.emplace(Started{std::move(runner), single_setup(options), device_flags()});
}

RealEngine::RealEngine(Options& options) : options_(for_the_engine(options)) {
    options.erase("renderer");
    const Started& engine = started_with({});
    const DeviceInfo& device = engine.runner.device().info;
    device_text_ = fmt::format("Measured in {}, on {}{}.", device.driver, device.renderer,
                               device.software ? ", a software renderer" : "");
    const Introduction& about = engine.runner.external()->introduction();
    const std::string preset = preset_for(about.engine, about.mode, config_keys());
    if (!preset.empty() && (!options.has("preset") || options.required("preset").source == Source::fallback))
        adopt_preset(options, preset, config_keys());
    const auto adopt = [&](const std::string& name, Source source) {
        options.set(name, {find_setting(name).text(engine.setup), "the renderer's " + name, source});
    };
    if (about.settings.z_near) adopt("near", Source::preset);
    if (about.settings.z_far) adopt("far", Source::preset);
    if (!about.settings.z_near && !options.has("preset"))
        options.set_fallback("plane-ratio", assumed_plane_ratio);
    // These must beat a preset's [surfaces] table.
    for (const char* name : {"fov", "viewport", "samples", "polygon-offset"}) adopt(name, Source::config);
}

Check RealEngine::check_in(const Started& engine, const Requirements& requirements) {
    validate(requirements, engine.setup);
    const DeviceFlagsInUse flags(engine.flags);
    std::optional<ViewProgress> progress;
    if (engine.setup.on_surfaces())
        progress.emplace(options_, *engine.runner.external(), engine.setup, requirements);
    return engine.runner.run_one(CheckTask{engine.setup, requirements});
}

Check RealEngine::safe_gap(double distance, std::optional<double> nearest) {
    return at_its_safe_gap(check({{"", distance, 0, nearest}}));
}

std::optional<Fix> RealEngine::measured_in_engine(const Fix& fix, Question question, bool finds_gap) {
    MeasuredSetup measured = fix.measured;
    const bool has_new_gap = finds_gap || contains(fix.kinds, "gap");
    for (int tries = 0; tries < tries_in_the_engine; ++tries) {
        Changes changes;
        for (const char* name : {"near", "far", "polygon-offset", "triangle-size"}) {
            const std::string text = find_setting(name).text(measured.setup);
            if (text != find_setting(name).text(question.current)) changes[name] = text;
        }
        const Started& engine = started_with(changes);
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
        const std::string driver = engine.runner.device().info.driver;
        Names checks;
        for (const Requirement& need : measured.requirements) {
            const DeviceFlagsInUse flags(engine.flags);
            checks.push_back(check_line(engine.setup, need));
        }
        if (contains(fix.kinds, "offset")) {
            changes["polygon-offset"] = exact_list(pushed_away(measured.setup).polygon_offset);
            const Started& pushed = started_with(changes);
            measured.shows_through =
                pushed.runner.run_one(ShowThroughTask{pushed.setup, measured.requirements});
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

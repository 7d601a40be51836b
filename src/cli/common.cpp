#include "cli/common.hpp"

#include "core/log.hpp"
#include "report/markup.hpp"
#include "report/png.hpp"
#include "runner/tasks.hpp"
#include "settings/config.hpp"

namespace mts {
namespace {

// Refuses users' formulas that cannot work, before anything is measured.
void diagnose_formulas(const Runner& runner, const std::vector<Setup>& setups) {
    std::vector<FormulaTask> tasks;
    for (const Setup& setup : setups) {
        if (pass_technique(setup).depth == nullptr) tasks.push_back({setup});
    }
    for (const auto& warning : runner.serial().gather(tasks)) {
        if (warning) warn_once(*warning);
    }
}

// The format in use, and the two usual ones, with a stencil if that has one.
Names formats_to_try(const Options& options, const Setup& current) {
    Names names{current.format};
    const Names usual = find_format(current.format).stencil ? Names{"d24s8", "d32fs8"} : Names{"d24", "d32f"};
    const auto parse = [](std::string_view list) { return parse_names("format", list, format_names()); };
    for (const std::string& name : options.get("try-formats", usual, parse)) add_once(names, name);
    return names;
}

}  // namespace

void default_to_paper(Options& options) {
    Options paper;
    read_config(paper, preset_text("paper"), "preset paper", Source::fallback, config_keys());
    options.set_fallback("format", paper.text("format"));
    if (options.has("technique") || options.has("vertex-depth") || options.has("fragment-depth")) return;
    for (const char* key : {"technique", "k", "layers"}) options.set_fallback(key, paper.text(key));
}

DeviceRequest device_request(const Options& options, Api api) {
    DeviceRequest request;
    DeviceQuery& query = request.query;
    query = {options.get("context", ContextKind::auto_, parse_enum<ContextKind>), options.text("device"),
             api == Api::gles};
    query.egl = {options.text("egl-library"),
                 options.get("angle-platform", std::optional<AnglePlatform>(), parse_enum<AnglePlatform>)};
    if (!query.egl.flags().empty()) {
        if (query.context == ContextKind::glfw)
            throw InputError("--egl-library and --angle-platform need EGL; leave --context glfw out");
        query.context = ContextKind::egl;
        set_device_flags(query.egl.flags());
    }
    request.require_hardware = options.is_on("require-hardware");
    if (options.has("jobs")) request.jobs = options.integer("jobs", 1, 1, max_jobs);
    request.timeout_seconds = options.number("timeout", request.timeout_seconds, 0.5, 86400);
    request.method = options.get("method", request.method, parse_enum<Method>);
    return request;
}

Runner prepare(const Options& options, const Outputs& outputs, const std::vector<Setup>& setups,
               const std::optional<Runner>& own) {
    const DeviceRequest request = device_request(options, setups.front().api);
    prepare_outputs(outputs);
    Runner runner = own ? *own : Runner::choose(request);
    const FoundDevice& device = runner.device();
    note(fmt::format("Device: {}; {}; through {}", device.info.renderer, device.info.driver,
                     own ? "--renderer" : name_of(device.address.kind)));
    if (device.info.software) note("This is a software renderer: its figures are not a GPU's.");
    if (!own) diagnose_formulas(runner, setups);
    return runner;
}

Question read_question(const Options& options, const Setup& current, const Requirements& requirements) {
    return {current, requirements, engine_of(options, config_keys()), formats_to_try(options, current),
            options.get("max-near", harmless_near(requirements), parse_positive)};
}

void note_waits(const Options& options, const Runner& runner) {
    // They cost a software renderer nothing.
    if (!options.is_on("quiet") && !runner.device().info.software && runner.external() == nullptr)
        note(fmt::format("{} waits for the device.", runner.waits()));
}

void warn_of_disagreement() {
    warn_once(
        "on this driver, the quick way to judge views disagreed with readback, which draws each view alone. "
        "Where it did, the result is readback's. Add --method readback to use nothing else");
}

void warn_of_surprises(const std::vector<Point>& points) {
    for (const Point& point : points) {
        const Setup& setup = point.setup;
        if (const auto reason = why_not_as_asked(setup, point.storage, {})) warn_once(*reason);
        if (point.queries_overruled == true) warn_of_disagreement();
        if (setup.precision == Precision::mediump && point.shader_bits) {
            warn_once(fmt::format(
                "mediump has {} bits after the point on this device; float32 has 23 and float16 has 10",
                *point.shader_bits));
        }
        if (!setup.on_surfaces() && point.pixels &&
            *point.pixels < static_cast<long>(setup.kernel) * setup.kernel) {
            warn_once(
                fmt::format("at this tilt the horizon is close, so only {} pixels of the kernel are judged",
                            *point.pixels));
        }
    }
}

void warn_of_surprises(const std::vector<Check>& checks) {
    if (std::ranges::any_of(checks, &Check::queries_overruled)) warn_of_disagreement();
}

void save_snapshot(const Outputs& outputs, const Replay& replay, const Image& picture) {
    // The fingerprint keeps apart set-ups whose labels are alike.
    save_png(fmt::format("{}/{}_{}", outputs.snapshots,
                         safe_file_name(point_label(replay.setup, replay.view.distance)),
                         fingerprint(replay.command()).substr(1, 6)),
             picture);
}

void save_snapshots(const Outputs& outputs, const Runner& runner, const std::vector<Replay>& replays) {
    if (outputs.snapshots.empty()) return;
    runner.run(
        replays.size(), [&](std::size_t index) { return PictureTask{replays[index]}; },
        [&](std::size_t index, const Image& picture) { save_snapshot(outputs, replays[index], picture); });
}

}  // namespace mts

#include "cli/bench.hpp"

#include "report/markup.hpp"
#include "report/png.hpp"
#include "runner/tasks.hpp"

namespace mts {

Bench::Bench(BenchRequest request) : request_(std::move(request)) {
    const auto& [device, quiet, setups, engine] = request_;
    if (!engine) return;
    const auto renderer =
        std::make_shared<ExternalRenderer>(engine->command, engine->named(), device.timeout_seconds);
    const Origin origin = renderer->origin();
    if (device.require_hardware && origin.software.value_or(false))
        throw EnvironmentError("--require-hardware, but {} draws on a software renderer, {}", origin.driver,
                               origin.renderer);
    request_.setups = {engine->as_drawn(renderer->introduction())};
    renderer->pass_control_views();
    if (!quiet) count_views_aloud(*renderer);
    runner_.emplace(renderer);
}

const Runner& Bench::runner() {
    if (!runner_) runner_ = Runner::choose(request_.device);
    if (std::exchange(is_announced_, true)) return *runner_;
    const FoundDevice& device = runner_->device();
    note(fmt::format("Device: {}; {}; through {}", device.info.renderer, device.info.driver,
                     request_.engine ? "--renderer" : name_of(device.address.kind)));
    if (device.info.software) note("This is a software renderer: its figures are not a GPU's.");
    std::vector<FormulaTask> formulas;
    for (const Setup& setup : setups()) {
        if (!request_.engine && pass_technique(setup).depth == nullptr) formulas.push_back({setup});
    }
    for (const auto& warning : runner_->serial().gather(formulas)) {
        if (warning) warn_once(*warning);
    }
    return *runner_;
}

std::string Bench::where() const {
    const DeviceInfo& device = runner_->device().info;
    return fmt::format("Measured {}on {}{}.", request_.engine ? fmt::format("in {}, ", device.driver) : "",
                       device.renderer, device.software ? ", a software renderer" : "");
}

void Bench::note_waits() const {
    // They cost a software renderer nothing.
    if (!request_.quiet && !runner_->device().info.software && !request_.engine)
        note(fmt::format("{} waits for the device.", runner_->waits()));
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

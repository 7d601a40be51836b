#include "tables/compare.hpp"

#include <algorithm>
#include <iterator>

#include "cli/bench.hpp"
#include "report/formats.hpp"
#include "runner/plan.hpp"
#include "runner/tasks.hpp"

namespace mts {
namespace {

Names parse_ignored(std::string_view list) {
    Names known;
    for (const Setting& setting : settings()) known.push_back(setting.name);
    Names ignored;
    for (const std::string& item : parse_list(list))
        ignored.push_back(known[parse_name("setting", replace_all(item, "_", "-"), known)]);
    return ignored;
}

struct CompareRequest {
    Names files;
    CompareRules rules;
    DeviceRequest device;
};

CompareRequest read_compare(const Options& options) {
    return {options.files,
            {options.number("tolerance", 1.5, 1, 1e30), options.get("ignore", Names{}, parse_ignored),
             options.is_on("allow-different-renderer"), options.has_any({"junit", "json"}),
             options.is_on("across-settings")},
            read_device(options, Api::gl)};
}

Runner runner_that_measured(DeviceRequest device, const CurveFile& file, Api api) {
    device.query.es = api == Api::gles;
    Runner runner = Runner::choose(device);
    if (!file.renderers.contains(runner.device().info.renderer)) {
        throw EnvironmentError("{} was not measured on {}; choose its renderer with --device", file.path,
                               runner.device().info.renderer);
    }
    return runner;
}

// A gap changes by luck from one distance to the next, so none is guessed from its neighbours.
void measure_lacking(const DeviceRequest& request, const LackingDistances& lacking, const CurveFile& file,
                     std::vector<Curve>& curves) {
    std::map<Api, Runner> runners;
    for (const auto& [index, distances] : lacking) {
        Curve& curve = curves[index];
        const Api api = curve.setup.api;
        if (curve.setup.is_engines_own()) throw EnvironmentError("its renderer is an engine");
        if (!runners.contains(api)) runners.emplace(api, runner_that_measured(request, file, api));
        const Runner& runner = runners.at(api);
        const DeviceInfo& device = runner.device().info;
        if (!file.drivers.contains(device.driver))
            throw EnvironmentError("the driver here is {}", device.driver);
        const Plan plan =
            make_plan({curve.setup}, distances, {Method::fast, curve.points.front().safe_status.has_value()});
        std::vector<PointsTask> tasks;
        for (const auto& batch : batch_points(plan, shard_points(plan, {}), runner.jobs(), device.software))
            tasks.push_back(points_task(plan, batch, false));
        std::vector<Point> points;
        for (const auto& measured : runner.gather(tasks)) {
            for (const Pictured<Point>& point : measured) points.push_back(point.result);
        }
        add_points(curve, points);
    }
}

// A file holds no pictures, so its fights are drawn again, which only the same renderer can do.
void redraw_failures(const DeviceRequest& device, const Outputs& outputs, const CurveFile& file,
                     const std::vector<Replay>& replays) {
    for (const Api api : {Api::gl, Api::gles}) {
        std::vector<Replay> own;
        std::copy_if(replays.begin(), replays.end(), std::back_inserter(own),
                     [&](const Replay& replay) { return replay.setup.api == api; });
        if (own.empty()) continue;
        save_snapshots(outputs, runner_that_measured(device, file, api), own);
    }
}

ExitCode run_compare(const CompareRequest& request, const Outputs& outputs) {
    const auto& [files, rules, device] = request;
    CurveFile old_file = read_curves(files[0]);
    CurveFile new_file = read_curves(files[1]);
    for (Curve& curve : new_file.curves) curve.setup.device_flags = device.query.egl.flags();
    try {
        const auto [in_old, in_new] = distances_to_add(old_file, new_file, rules);
        measure_lacking(device, in_old, new_file, old_file.curves);
        measure_lacking(device, in_new, new_file, new_file.curves);
    } catch (const EnvironmentError& error) {
        throw InputError(
            "the files lack distances that this change needs, and those cannot be measured here: {}. Compare "
            "on the machine that measured it, or give both the same --distances",
            error.what());
    }
    const GateReport report = compare(old_file, new_file, rules);
    const ExitCode code = emit_gate(outputs, report, to_text(report));
    try {
        if (!outputs.snapshots.empty()) redraw_failures(device, outputs, new_file, report.replays);
    } catch (const std::runtime_error& error) {
        // The regression is the news, and a missing picture must not replace its exit code.
        warn(std::string("the failing frames were not saved: ") + error.what());
    }
    return code;
}

}  // namespace

Command compare_command() {
    return {"compare",
            "Did precision regress between two results?",
            all_of({{{"tolerance", "TIMES", "How many times worse a gap may get [1.5]"},
                     {"across-settings", "",
                      "Pair each set-up with the one that replaced it, and name what changed"},
                     {"ignore", "LIST", "Settings that differ on purpose, such as technique,format,near,far"},
                     {"allow-different-renderer", "", "Compare results from different renderers"}},
                    gate_options(),
                    device_options()}),
            steps(read_compare, run_compare),
            "OLD.csv NEW.csv",
            2,
            2};
}

}  // namespace mts

#include "tables/compare.hpp"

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
    std::string renderer;
    bool own_camera;
};

CompareRequest read_compare(const Options& options) {
    return {options.files,
            {options.number("tolerance", 1.5, 1, 1e30), options.get("ignore", Names{}, parse_ignored),
             options.is_on("allow-different-renderer"), options.has_any({"junit", "json"}),
             options.is_on("across-settings")},
            read_device(options, Api::gl),
            options.text("renderer"),
            options.is_on("own-camera")};
}

// The device or the engine that measured a set-up of the new file.
class Redrawer {
public:
    Redrawer(const CompareRequest& request, const CurveFile& file) : request_(request), file_(file) {}

    const Runner& runner_for(const Setup& setup) {
        const std::string key = setup.is_engines_own() ? describe_camera(setup) : name_of(setup.api);
        if (!runners_.contains(key))
            runners_.emplace(key, setup.is_engines_own() ? engine(setup) : device(setup.api));
        const std::string& renderer = runners_.at(key).device().info.renderer;
        if (!file_.renderers.contains(renderer))
            throw EnvironmentError("{} was not measured on {}; choose its renderer with --device", file_.path,
                                   renderer);
        return runners_.at(key);
    }

private:
    Runner device(Api api) const {
        DeviceRequest device = request_.device;
        device.query.es = api == Api::gles;
        return Runner::choose(device);
    }

    Runner engine(const Setup& setup) const {
        if (request_.renderer.empty())
            throw EnvironmentError("an engine drew {}; add its --renderer", file_.path);
        EngineRequest engine{request_.renderer, setup, {}, request_.own_camera};
        for (const std::string& name : EngineRequest::passed_on()) engine.origins[name] = name;
        Bench bench({request_.device, true, {}, engine});
        if (describe_camera(bench.setups().front()) != describe_camera(setup))
            throw EnvironmentError("the engine's camera is not that of {}", file_.path);
        return bench.runner();
    }

    const CompareRequest& request_;
    const CurveFile& file_;
    std::map<std::string, Runner> runners_;
};

// A gap changes by luck from one distance to the next, so none is guessed from its neighbours.
void measure_lacking(Redrawer& redrawer, const LackingDistances& lacking, const CurveFile& file,
                     std::vector<Curve>& curves) {
    for (const auto& [index, distances] : lacking) {
        Curve& curve = curves[index];
        const Runner& runner = redrawer.runner_for(curve.setup);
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

ExitCode run_compare(const CompareRequest& request, const Outputs& outputs) {
    const auto& [files, rules, device, renderer, own_camera] = request;
    CurveFile old_file = read_curves(files[0]);
    CurveFile new_file = read_curves(files[1]);
    for (Curve& curve : new_file.curves)
        curve.setup.device_flags =
            renderer.empty() ? device.query.egl.flags() : EngineRequest{renderer, {}, {}, own_camera}.flags();
    Redrawer redrawer(request, new_file);
    try {
        const auto [in_old, in_new] = distances_to_add(old_file, new_file, rules);
        measure_lacking(redrawer, in_old, new_file, old_file.curves);
        measure_lacking(redrawer, in_new, new_file, new_file.curves);
    } catch (const EnvironmentError& error) {
        throw InputError(
            "the files lack distances that this change needs, and those cannot be measured here: {}. Compare "
            "on the machine that measured it, or give both the same --distances",
            error.what());
    }
    const GateReport report = compare(old_file, new_file, rules);
    const ExitCode code = emit_gate(outputs, report, to_text(report));
    try {
        // A file holds no pictures, so its fights are drawn again.
        for (const Replay& replay : outputs.snapshots.empty() ? std::vector<Replay>{} : report.replays)
            save_snapshots(outputs, redrawer.runner_for(replay.setup), {replay});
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
                    device_options(),
                    renderer_options()}),
            steps(read_compare, run_compare),
            "OLD.csv NEW.csv",
            2,
            2};
}

}  // namespace mts

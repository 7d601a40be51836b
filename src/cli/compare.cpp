#include "tables/compare.hpp"

#include <algorithm>
#include <iterator>

#include "cli/common.hpp"
#include "core/log.hpp"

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

// A file holds no pictures, so its fights are drawn again, which only the same renderer can do.
void redraw_failures(const Options& options, const CurveFile& file, const std::vector<Replay>& replays) {
    for (const Api api : {Api::gl, Api::gles}) {
        std::vector<Replay> own;
        std::copy_if(replays.begin(), replays.end(), std::back_inserter(own),
                     [&](const Replay& replay) { return replay.setup.api == api; });
        if (own.empty()) continue;
        const Runner runner = Runner::choose(device_request(options, api));
        if (!file.renderers.contains(runner.device().info.renderer)) {
            throw EnvironmentError("{} was not measured on {}; choose its renderer with --device", file.path,
                                   runner.device().info.renderer);
        }
        save_snapshots(options, runner, own);
    }
}

ExitCode run_compare(Options& options) {
    const CompareRules rules{
        options.number("tolerance", 1.5, 1, 1e30), options.get("ignore", Names{}, parse_ignored),
        options.is_on("allow-different-renderer"), options.has("junit") || options.has("json")};
    device_request(options, Api::gl);  // to refuse bad device options even where no frame is drawn
    prepare_outputs(options);
    const CurveFile old_file = read_curves(options.files[0]);
    const CurveFile new_file = read_curves(options.files[1]);
    const GateReport report = compare(old_file, new_file, rules);
    const ExitCode code = emit_gate(options, report);
    try {
        if (options.has("snapshots")) redraw_failures(options, new_file, report.replays);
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
                     {"ignore", "LIST", "Settings that differ on purpose, such as technique,format,near,far"},
                     {"allow-different-renderer", "", "Compare results from different renderers"}},
                    gate_options(),
                    device_options()}),
            run_compare,
            "OLD.csv NEW.csv",
            2,
            2};
}

}  // namespace mts

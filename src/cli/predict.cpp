#include "cli/common.hpp"
#include "results/columns.hpp"
#include "settings/sweep.hpp"
#include "study/plan.hpp"

namespace mts {
namespace {

std::string why_no_prediction(const Setup& setup) {
    if (const auto reason = why_meaningless(setup)) return *reason;
    if (setup.has_polygon_offset()) return "the size of a polygon offset is the driver's choice";
    return pass_technique(setup).depth == nullptr ? "only a driver can evaluate a GLSL formula"
                                                  : "outside the clip range";
}

ExitCode run(Options& options) {
    default_to_paper(options);
    const std::vector<Setup> setups = sweep_setups(options);
    const Plan plan = make_plan(setups, sweep_distances(options, setups.front()), {});
    prepare_outputs(options);
    Records rows;
    for (std::size_t point = 0; point < plan.size(); ++point) {
        Record& row = rows.emplace_back(predicted_row(plan.setup(point), plan.distance(point)));
        if (row["predicted"].empty()) row["reason"] = why_no_prediction(plan.setup(point));
    }
    emit(options, predict_table().header(), rows,
         {"technique", "format", "distance", "predicted", "vertex_limit", "reason"});
    return exit_yes;
}

}  // namespace

Command predict_command() {
    return {"predict", "What theory says: one step of the format as a distance. Needs no GPU",
            all_of({{output_option(), distances_option()}, setting_options()}), run};
}

}  // namespace mts

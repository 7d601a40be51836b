#include "cli/output.hpp"
#include "cli/request.hpp"
#include "runner/plan.hpp"

namespace mts {
namespace {

std::string why_no_prediction(const Setup& setup) {
    if (const auto reason = why_meaningless(setup)) return *reason;
    if (setup.has_polygon_offset()) return "the size of a polygon offset is the driver's choice";
    return pass_technique(setup).depth == nullptr ? "only a driver can evaluate a GLSL formula"
                                                  : "outside the clip range";
}

Plan read_predict(const Options& options) {
    const std::vector<Setup> setups = sweep_with_near(with_papers_defaults(options));
    return make_plan(setups, read_distances(options, setups.front()), {});
}

ExitCode run_predict(const Plan& plan, const Outputs& outputs) {
    std::vector<Prediction> predictions;
    for (std::size_t point = 0; point < plan.size(); ++point) {
        const Setup& setup = plan.setup(point);
        const Theory theory = theory_at(setup, plan.distance(point));
        predictions.push_back({setup, plan.distance(point), theory,
                               theory.predicted ? "" : why_no_prediction(setup), this_version()});
    }
    emit(outputs, predict_columns(), predictions,
         {"technique", "format", "distance", "predicted", "vertex_limit", "reason"});
    return exit_yes;
}

}  // namespace

Command predict_command() {
    return {"predict", "What theory says: one step of the format as a distance. Needs no GPU",
            all_of({{output_option(), distances_option(), near_list_option()}, setting_options()}),
            steps(read_predict, run_predict)};
}

}  // namespace mts

// Holds `safe`, and `mts` beside it, against fresh random trials. scripts/validate-safe builds and runs it.
//
// A trial is a distance from z/2 to z, a gap of 1 to 4 times the figure, and a run of poses that no search
// has seen, each judged by readback. Exits 1 if any trial fights at `safe`.
#include <algorithm>
#include <cstdio>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/numbers.hpp"
#include "platform/system.hpp"
#include "random_setup.hpp"
#include "render/plane_rig.hpp"
#include "results/text_table.hpp"
#include "settings/settings.hpp"
#include "study/lab.hpp"
#include "study/point.hpp"
#include "study/reach.hpp"

namespace mts {
namespace {

constexpr int trials_a_point = 25;

// Empty if the planes do not fit.
std::optional<Trial> draw_trial(Dice& dice, const Reach& reach, double distance, double gap) {
    const Trial trial = trial_for(distance * dice.uniform(0.5, 1), gap * dice.uniform(1, 4),
                                  dice.integer(1'000'000, 500'000'000));
    return reach.why_clipped(trial.white) || reach.why_clipped(trial.black) ? std::nullopt
                                                                            : std::optional(trial);
}

std::optional<Trial> first_fight(PlaneRig& rig, Trial trial, int poses) {
    for (int i = 0; i < poses; ++i, ++trial.pose) {
        if (rig.glance().judge_one(trial) == Verdict::fight) return trial;
    }
    return std::nullopt;
}

Records validate_point(Gpu& gpu, Dice dice, int poses) {
    const Setup setup = random_setup(dice, gpu.device().es ? Api::gles : Api::gl);
    const double distance = dice.log_uniform(setup.z_near * 2, setup.z_far * 0.9);
    const Record row = measure_point(gpu, setup, distance, {.safe = true});
    if (cell(row, "safe").empty()) return {{{"technique", setup.technique}, {"without_safe", "1"}}};
    PlaneRig rig(gpu, setup);
    const Reach reach(setup);
    Records outcomes;
    for (const std::string figure : {"safe", "mts"}) {
        for (int i = 0; i < trials_a_point; ++i) {
            const auto trial = draw_trial(dice, reach, distance, *try_number(cell(row, figure)));
            if (!trial) continue;
            const auto fight = first_fight(rig, *trial, poses);
            outcomes.push_back({{"technique", setup.technique}, {figure + "_trials", "1"}});
            if (fight) outcomes.back()[figure + "_fights"] = "1";
            if (fight && figure == "safe")
                note(fmt::format("safe is {} at {}, yet this fights: {}", cell(row, "safe"), distance,
                                 replay_command(setup, fight->white, fight->gap(), fight->pose)));
        }
    }
    return outcomes;
}

int run(int wanted, int seed, int poses) {
    const Names columns = {"technique",  "safe_trials", "safe_fights",
                           "mts_trials", "mts_fights",  "without_safe"};
    std::map<std::string, std::map<std::string, int>> counts;
    const std::string total = "total";
    std::string renderer;
    for (int round = 0; counts[total]["safe_trials"] < wanted; ++round) {
        const bool es = round % 4 == 1;
        const Lab lab = Lab::choose({.device = "", .es = es, .limits = {available_cores(), 120}});
        renderer = cell(lab.identity(), "renderer");
        const auto points = static_cast<std::size_t>(std::clamp(wanted / trials_a_point / 4, 4, 40));
        const auto task = [&](Gpu& gpu, std::size_t index) {
            return validate_point(gpu, Dice(seed, round * 1000 + static_cast<int>(index)), poses);
        };
        for (const Record& outcome : lab.gather(points, task)) {
            for (const auto& [column, text] : outcome) {
                for (const std::string& name : {cell(outcome, "technique"), total}) ++counts[name][column];
            }
        }
        if (round == 8 && counts[total]["safe_trials"] == 0)
            throw EnvironmentError("no point has a safe gap on {}", renderer);
    }
    Records rows;
    for (auto& [technique, count] : counts) {
        Record& row = rows.emplace_back();
        for (const std::string& column : columns)
            row[column] = column == "technique" ? technique : std::to_string(count[column]);
    }
    fmt::print("{}; seed {}; {} poses a trial\n{}", renderer, seed, poses, to_text_table(columns, rows));
    // If mts never fought, these trials could not have caught a wrong `safe` either.
    return counts[total]["safe_fights"] == 0 && counts[total]["mts_fights"] > 0 ? 0 : 1;
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    try {
        if (argc != 4) throw mts::InputError("usage: validate_safe TRIALS SEED POSES");
        const auto number = [&](int i) { return mts::parse_integer(argv[i], 1, 100'000'000); };
        return mts::run(number(1), number(2), number(3));
    } catch (const std::exception& error) {
        mts::note(error.what());
        return 2;
    }
}

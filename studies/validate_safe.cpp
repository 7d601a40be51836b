// Holds `safe`, and `mts` beside it, against fresh random trials. scripts/validate-safe builds and runs it.
//
// A trial is a distance from z/2 to z, a gap of 1 to 4 times the figure, and a run of poses that no search
// has seen, each judged by readback. Exits 1 if any trial fights at `safe`.
#include <algorithm>
#include <cstdio>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "gl/context.hpp"
#include "helpers/random_setup.hpp"
#include "measure/point.hpp"
#include "measure/test_scene.hpp"
#include "platform/system.hpp"
#include "platform/workers.hpp"
#include "render/gpu.hpp"
#include "report/markup.hpp"
#include "tables/columns.hpp"

namespace mts {
namespace {

constexpr int trials_a_point = 25;

// Empty if the planes do not fit.
std::optional<FloatView> draw_trial(Dice& dice, const FittingRange& range, double distance, double gap) {
    const FloatView trial = float_view(distance * dice.uniform(0.5, 1), gap * dice.uniform(1, 4),
                                       dice.integer(1'000'000, 500'000'000));
    return range.why_clipped(trial.white) || range.why_clipped(trial.black) ? std::nullopt
                                                                            : std::optional(trial);
}

std::optional<FloatView> first_fight(TestScene& scene, FloatView trial, int poses) {
    for (int i = 0; i < poses; ++i, ++trial.pose) {
        if (scene.judge(Judging::unproven_readback).judge_one(trial) == Verdict::fight) return trial;
    }
    return std::nullopt;
}

struct Counts {
    int safe_trials = 0;
    int safe_fights = 0;
    int mts_trials = 0;
    int mts_fights = 0;
    int without_safe = 0;
    MTS_FIELDS(safe_trials, safe_fights, mts_trials, mts_fights, without_safe)

    void add(const Counts& more) {
        safe_trials += more.safe_trials;
        safe_fights += more.safe_fights;
        mts_trials += more.mts_trials;
        mts_fights += more.mts_fights;
        without_safe += more.without_safe;
    }
};

struct Task {
    int seed = 0;
    int stream = 0;
    int poses = 0;
    Api api = Api::gl;
    MTS_FIELDS(seed, stream, poses, api)
};

struct Outcome {
    std::string renderer;
    std::string technique;
    Counts counts;
    MTS_FIELDS(renderer, technique, counts)
};

Outcome validate_point(Gpu& gpu, const Task& task) {
    Dice dice(task.seed, task.stream);
    const Setup setup = random_setup(dice, task.api);
    const double distance = dice.log_uniform(setup.z_near * 2, setup.z_far * 0.9);
    const Point point = measure_point(gpu, setup, distance, {.safe = true});
    if (!point.safe) return {point.origin.renderer, setup.technique, {.without_safe = 1}};
    TestScene scene(gpu, setup);
    const FittingRange range(setup);
    Counts counts;
    for (const bool safe : {true, false}) {
        for (int i = 0; i < trials_a_point; ++i) {
            const auto trial = draw_trial(dice, range, distance, safe ? *point.safe : *point.mts);
            if (!trial) continue;
            const auto fight = first_fight(scene, *trial, task.poses);
            ++(safe ? counts.safe_trials : counts.mts_trials);
            if (fight) ++(safe ? counts.safe_fights : counts.mts_fights);
            if (fight && safe)
                note(fmt::format("safe is {} at {}, yet this fights: {}", *point.safe, distance,
                                 Replay{setup, *fight}.command()));
        }
    }
    return {point.origin.renderer, setup.technique, counts};
}

std::string perform(std::string_view bytes) {
    const auto task = decode<Task>(bytes);
    set_default_environment("LP_NUM_THREADS", "0");
    static const auto context = open_context({}, task.api == Api::gles);
    static Gpu gpu(task.api == Api::gles);
    return encode(validate_point(gpu, task));
}

int run(int wanted, int seed, int poses) {
    std::map<std::string, Counts> counts;
    Counts& total = counts["total"];
    std::string renderer;
    for (int round = 0; total.safe_trials < wanted; ++round) {
        const auto points = static_cast<std::size_t>(std::clamp(wanted / trials_a_point / 4, 4, 40));
        WorkerPool().run(
            points, {available_cores(), 120},
            [&](std::size_t index) {
                return encode(Task{seed, round * 1000 + static_cast<int>(index), poses,
                                   round % 4 == 1 ? Api::gles : Api::gl});
            },
            [&](std::size_t, std::string_view bytes) {
                const auto outcome = decode<Outcome>(bytes);
                renderer = outcome.renderer;
                counts[outcome.technique].add(outcome.counts);
                total.add(outcome.counts);
            });
        if (round == 8 && total.safe_trials == 0)
            throw EnvironmentError("no point has a safe gap on {}", renderer);
    }
    Rows rows;
    for (const auto& [technique, count] : counts) rows.emplace_back(to_row(count))["technique"] = technique;
    Names columns = Counts::field_names();
    columns.insert(columns.begin(), "technique");
    fmt::print("{}; seed {}; {} poses a trial\n{}", renderer, seed, poses, to_text_table(columns, rows));
    // If mts never fought, these trials could not have caught a wrong `safe` either.
    return total.safe_fights == 0 && total.mts_fights > 0 ? 0 : 1;
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    mts::serve_if_worker(mts::prepare_process(argc, argv), mts::perform);
    try {
        if (argc != 4) throw mts::InputError("usage: validate_safe TRIALS SEED POSES");
        const auto number = [&](int i) { return mts::parse_integer(argv[i], 1, 100'000'000); };
        return mts::run(number(1), number(2), number(3));
    } catch (const std::exception& error) {
        mts::note(error.what());
        return 2;
    }
}

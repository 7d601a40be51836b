// Holds the safe gap of `check` on surfaces against views that no search has seen. scripts/validate-safe runs
// it.
//
// A view has a gap of 1 to 1.1 times the safe one, and a distance from anywhere in the range that is claimed.
#include <algorithm>

#include "advice/check.hpp"
#include "core/error.hpp"
#include "gl/context.hpp"
#include "helpers/random_setup.hpp"
#include "measure/safe_gap.hpp"
#include "platform/system.hpp"
#include "platform/workers.hpp"
#include "render/gpu.hpp"
#include "report/markup.hpp"
#include "tables/columns.hpp"

namespace mts {
namespace {

struct Task {
    int seed = 0;
    int stream = 0;
    int views = 0;
    std::string angle_folder;  // empty for the system's driver
    MTS_FIELDS(seed, stream, views, angle_folder)
};

struct Counts {
    long setups = 0;
    long unsupported = 0;
    long hopeless = 0;  // no figure, since a gap as wide as the whole distance fights, and that replays
    long stretches =
        0;  // no figure, since the white surface is missing over a stretch, as fresh views confirm
    long no_figure = 0;
    long views = 0;  // with both surfaces drawn
    long undrawn = 0;
    long fights = 0;
    long outliers = 0;     // of those, the ones that still fight at eight times the gap
    long close_views = 0;  // spread by octave; the rate makes no claim about these
    long close_fights = 0;
    long over_rate = 0;
    long padded = 0;
    long fights_at_a_tenth = 0;
    MTS_FIELDS(setups, unsupported, hopeless, stretches, no_figure, views, undrawn, fights, outliers,
               close_views, close_fights, over_rate, padded, fights_at_a_tenth)

    void add(const Counts& more) {
        std::vector<long> values;
        for_each_field(more, [&](const std::string&, long value) { values.push_back(value); });
        auto next = values.begin();
        for_each_field(*this, [&](const std::string&, long& value) { value += *next++; });
    }
};

struct Outcome {
    std::string renderer;
    std::string technique;
    Counts counts;
    MTS_FIELDS(renderer, technique, counts)
};

bool replays(TestScene& scene, const View& fight) {
    return scene.readback().judge_one(fight) == Verdict::fight;
}

bool is_padded(TestScene& scene, const Check& check) {
    const auto worst = check.worst.view();
    if (!worst) return *check.safe != 0;
    return !replays(scene, *worst) ||
           *check.safe > std::max(2 * worst->gap, worst->gap + 2 * float_step(check.distance));
}

bool has_undrawn_stretch(TestScene& scene, Dice& dice, double distance) {
    const auto end = find_safe_gap(scene, {.from = scene.setup().z_near, .to = distance}).undrawn_up_to;
    if (!end) return false;
    std::vector<View> views(200);
    for (View& view : views)
        view = {*end * dice.uniform(0.98, 1), distance / 100, dice.integer(200'000'000, 900'000'000)};
    return std::ranges::count(scene.readback().judge(views), Verdict::white_missing) * 4 >
           std::ssize(views) * 3;
}

Counts validate(Gpu& gpu, Dice& dice, const Setup& planes, int count) {
    const double distance = dice.log_uniform(planes.z_near * 2, planes.z_far * 0.9);
    const Check check =
        hardest_check(gpu, on_surfaces(planes, dice, distance), {{"", distance, 0}}, Detail::as_stored);
    const std::string command = command_line("check", check.setup, distance, 0);
    if (check.status == Status::unsupported) return {.setups = 1, .unsupported = 1};
    TestScene scene(gpu, check.setup);
    if (!check.safe) {
        const auto worst = check.worst.view();
        const bool hopeless = worst && worst->gap >= distance && replays(scene, *worst);
        const bool stretch = check.status == Status::clipped && has_undrawn_stretch(scene, dice, distance);
        note(fmt::format("{} ({}): {}",
                         hopeless  ? "hopeless"
                         : stretch ? "a stretch"
                                   : "no figure",
                         check.reason, command));
        return {.setups = 1,
                .hopeless = hopeless ? 1 : 0,
                .stretches = stretch ? 1 : 0,
                .no_figure = hopeless || stretch ? 0 : 1};
    }
    Counts counts{.setups = 1, .padded = is_padded(scene, check) ? 1 : 0};
    // Both ways read the pixels back. One view in twenty has a frame to itself, as in a probe.
    for (const auto& [size, method] :
         {std::pair{count - count / 20, Method::fast}, {count / 20, Method::readback}}) {
        const std::vector<View> views = fresh_views(dice, check.setup, distance, *check.safe, size);
        const std::vector<Verdict> verdicts = scene.judge(method).judge(views);
        for (std::size_t i = 0; i < views.size(); ++i) {
            ++(verdicts[i] == Verdict::clean || verdicts[i] == Verdict::fight ? counts.views
                                                                              : counts.undrawn);
            if (verdicts[i] != Verdict::fight) continue;
            ++counts.fights;
            if (replays(scene, {views[i].distance, 8 * views[i].gap, views[i].pose})) ++counts.outliers;
            if (counts.fights <= 3) note("fights: " + Replay{check.setup, views[i]}.command());
        }
    }
    const std::vector<Verdict> close =
        scene.judge(Method::fast)
            .judge(fresh_views(dice, check.setup, distance, *check.safe, count / 5, true));
    counts.close_views = std::ssize(close);
    counts.close_fights = std::count(close.begin(), close.end(), Verdict::fight);
    // Three standard deviations over the stated rate, and never for one fight alone.
    const double expected = static_cast<double>(counts.views) / 10'000;
    counts.over_rate = static_cast<double>(counts.fights) > expected + 3 * std::sqrt(expected) + 1 ? 1 : 0;
    if (counts.fights > 0)
        note(
            fmt::format("{} of {} views fight at {}: {}", counts.fights, counts.views, *check.safe, command));
    if (counts.padded > 0) note("padded: " + command);
    const std::vector<Verdict> control =
        scene.judge(Method::fast).judge(fresh_views(dice, check.setup, distance, *check.safe / 10, 200));
    counts.fights_at_a_tenth = std::count(control.begin(), control.end(), Verdict::fight);
    return counts;
}

std::string perform(std::string_view bytes) {
    const auto task = decode<Task>(bytes);
    set_default_environment("LP_NUM_THREADS", "0");
    const bool angle = !task.angle_folder.empty();
    const EglChoice egl = angle ? EglChoice{task.angle_folder, AnglePlatform::swiftshader} : EglChoice{};
    static const auto context = open_context({.egl = egl}, angle);
    static Gpu gpu(angle);
    Dice dice(task.seed, task.stream);
    const Setup setup =
        with(random_setup(dice, angle ? Api::gles : Api::gl), &Setup::device_flags, egl.flags());
    return encode(Outcome{gpu.device().renderer, setup.technique, validate(gpu, dice, setup, task.views)});
}

int run(const Task& first, int setups) {
    std::map<std::string, Counts> counts;
    Counts& total = counts["total"];
    std::string renderer;
    WorkerPool().run(
        static_cast<std::size_t>(setups), {available_cores(), 300},
        [&](std::size_t index) {
            return encode(Task{first.seed, static_cast<int>(index), first.views, first.angle_folder});
        },
        [&](std::size_t, std::string_view bytes) {
            const auto outcome = decode<Outcome>(bytes);
            renderer = outcome.renderer;
            counts[outcome.technique].add(outcome.counts);
            total.add(outcome.counts);
        });
    Rows rows;
    for (const auto& [technique, count] : counts) rows.emplace_back(to_row(count))["technique"] = technique;
    Names columns = Counts::field_names();
    columns.insert(columns.begin(), "technique");
    fmt::print("{}; seed {}\n{}", renderer, first.seed, to_text_table(columns, rows));

    bool met = true;
    const auto require = [&](const char* what, bool holds) {
        fmt::print("{}: {}\n", holds ? "met" : "MISSED", what);
        met = met && holds;
    };
    require("under 1 fight in 100,000 views", total.fights * 100'000 < total.views);
    require("no set-up clearly over its stated rate", total.over_rate == 0);
    require("at most 2% of meaningful set-ups without a figure",
            total.no_figure * 50 <= total.setups - total.unsupported - total.hopeless - total.stretches);
    require("every safe gap is at most twice a fight that replays, or two float32 steps above it",
            total.padded == 0);
    require("these views do fight at a tenth of the safe gap", total.fights_at_a_tenth > total.setups);
    return met ? 0 : 1;
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    mts::serve_if_worker(mts::prepare_process(argc, argv), mts::perform);
    try {
        if (argc != 4 && argc != 5)
            throw mts::InputError("usage: validate_surfaces SETUPS VIEWS_EACH SEED [ANGLE_FOLDER]");
        const auto number = [&](int i) { return mts::parse_integer(argv[i], 1, 1'000'000); };
        return mts::run({number(3), 0, number(2), argc == 5 ? argv[4] : ""}, number(1));
    } catch (const std::exception& error) {
        mts::note(error.what());
        return 2;
    }
}

// Holds the added subpixel grid to a rasteriser that really has one. SwiftShader snaps to 4 bits, so llvmpipe
// with --subpixel-bits 4 must need the same gaps. scripts/validate-safe runs it.
#include <algorithm>

#include "advice/check.hpp"
#include "core/error.hpp"
#include "helpers/random_setup.hpp"
#include "measure/test_scene.hpp"
#include "platform/system.hpp"
#include "report/markup.hpp"
#include "runner/runner.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

constexpr int swiftshader_bits = 4;
constexpr int very_many_bits = 30;
constexpr int fresh_count = 12'000;

struct Case {
    Setup setup;
    double distance = 0;
    MTS_FIELDS(setup, distance)

    Check run(Gpu& gpu) const { return hardest_check(gpu, setup, {{"", distance, 0}}, Detail::as_stored); }
};

struct Fights {
    long views = 0;  // with both surfaces drawn
    long fights = 0;
};

// At the gap that a check found to be safe, here or on another device.
struct FreshViews {
    Check check;
    int seed = 0;
    MTS_FIELDS(check, seed)

    Fights run(Gpu& gpu) const {
        if (!check.safe) return {};
        Dice dice(seed, -1);
        TestScene scene(gpu, with(with(check.setup, &Setup::api, Api::gles), &Setup::grid, SubpixelGrid{}));
        const std::vector<Verdict> verdicts =
            scene.judge(Method::fast)
                .judge(fresh_views(dice, check.setup, check.distance, *check.safe, fresh_count));
        const long fights = std::ranges::count(verdicts, Verdict::fight);
        return {fights + std::ranges::count(verdicts, Verdict::clean), fights};
    }
};

std::vector<Case> random_cases(int count, int views, int seed) {
    std::vector<Case> cases;
    for (int stream = 0; stream < count; ++stream) {
        Dice dice(seed, stream);
        Setup setup = random_setup(dice, Api::gl);
        // SwiftShader stores all other formats as d32f too.
        if (setup.format != "d16") setup.format = "d32f";
        setup.views = views;
        const double distance = with_digits(dice.log_uniform(setup.z_near * 2, setup.z_far * 0.9), 3);
        cases.push_back({on_surfaces(setup, dice, distance), distance});
    }
    return cases;
}

std::vector<Check> check_all(const Runner& runner, std::vector<Case> cases, Api api, SubpixelGrid grid) {
    for (Case& item : cases) std::tie(item.setup.api, item.setup.grid) = std::tie(api, grid);
    return runner.gather(cases);
}

struct Tally {
    int without_figures = 0;  // on both
    int agree = 0;
    int too_kind = 0;
    int too_strict = 0;
    int need_grid = 0;  // too kind without it
    int differ_with_many_bits = 0;
    int over_rate = 0;
    Fights fresh;

    void add(const Check& device, const Check& many, const Check& grid, const Check& angle,
             const Fights& found) {
        const auto gap = [](const Check& check) { return check.safe.value_or(HUGE_VAL); };
        // The scale of gaps is rounded, so that twice 0.63 is 1.25 and twice 3.15 is 6.3.
        const auto is_over_twice = [&](const Check& a, const Check& b) { return gap(a) > 2.04 * gap(b); };
        ++(!grid.safe && !angle.safe    ? without_figures
           : is_over_twice(angle, grid) ? too_kind
           : is_over_twice(grid, angle) ? too_strict
                                        : agree);
        need_grid += is_over_twice(angle, device) ? 1 : 0;
        differ_with_many_bits += many.safe != device.safe || many.reason != device.reason ? 1 : 0;
        // Three standard deviations over the stated rate, and never for one fight alone.
        const double expected = static_cast<double>(found.views) / 10'000;
        over_rate += static_cast<double>(found.fights) > expected + 3 * std::sqrt(expected) + 1 ? 1 : 0;
        fresh = {fresh.views + found.views, fresh.fights + found.fights};
    }
};

int run(int count, int views, int seed, const std::string& angle_folder) {
    const Runner llvmpipe =
        Runner::choose({.query = {.name = "llvmpipe"}, .jobs = {}, .timeout_seconds = 300});
    const Runner angle = Runner::choose(
        {.query = {ContextKind::egl, "", true, false, {angle_folder, AnglePlatform::swiftshader}},
         .jobs = {},
         .timeout_seconds = 300});
    const std::vector<Case> cases = random_cases(count, views, seed);
    const std::vector<Check> devices = check_all(llvmpipe, cases, Api::gl, {});
    const std::vector<Check> many = check_all(llvmpipe, cases, Api::gl, {very_many_bits});
    const std::vector<Check> grids = check_all(llvmpipe, cases, Api::gl, {swiftshader_bits});
    const std::vector<Check> angles = check_all(angle, cases, Api::gles, {});
    std::vector<FreshViews> tasks;
    tasks.reserve(grids.size());
    for (const Check& check : grids) tasks.push_back({check, seed + static_cast<int>(tasks.size())});
    const std::vector<Fights> fresh = angle.gather(tasks);

    Tally tally;
    Rows rows;
    for (std::size_t i = 0; i < cases.size(); ++i) {
        tally.add(devices[i], many[i], grids[i], angles[i], fresh[i]);
        rows.push_back({{"llvmpipe", to_cell(devices[i].safe)},
                        {"with_30_bits", to_cell(many[i].safe)},
                        {"with_4_bits", to_cell(grids[i].safe)},
                        {"angle", to_cell(angles[i].safe)},
                        {"angle_fights", fmt::format("{} of {}", fresh[i].fights, fresh[i].views)},
                        {"command", command_line("check", grids[i].setup, cases[i].distance, 0)}});
    }
    fmt::print(
        "Safe gaps; seed {}\n{}", seed,
        to_text_table({"llvmpipe", "with_30_bits", "with_4_bits", "angle", "angle_fights", "command"}, rows));
    fmt::print(
        "With 4 bits, {} set-ups agree with ANGLE within a factor of 2, {} are too kind, {} are too strict, "
        "and {} "
        "have no safe gap on either. Without the grid, {} are too kind.\n"
        "At llvmpipe's gaps, ANGLE fights in {} of {} views; {} set-ups are clearly over their rate.\n",
        tally.agree, tally.too_kind, tally.too_strict, tally.without_figures, tally.need_grid,
        tally.fresh.fights, tally.fresh.views, tally.over_rate);

    bool met = true;
    const auto require = [&](const char* what, bool holds) {
        fmt::print("{}: {}\n", holds ? "met" : "MISSED", what);
        met = met && holds;
    };
    require("with 4 bits, every safe gap is within a factor of 2 of ANGLE's",
            tally.too_kind + tally.too_strict == 0);
    require("at those gaps, ANGLE fights in under 1 view in 10,000",
            tally.fresh.fights * 10'000 < tally.fresh.views);
    require("no set-up is clearly over that rate", tally.over_rate == 0);
    require("with very many bits, every result is that of the device", tally.differ_with_many_bits == 0);
    require("without the grid, some safe gaps are too narrow", tally.need_grid > 0);
    return met ? 0 : 1;
}

}  // namespace
}  // namespace mts

int main(int argc, char** argv) {
    mts::serve_if_worker(mts::prepare_process(argc, argv), mts::answer_request);
    try {
        if (argc != 5) throw mts::InputError("usage: validate_grid SETUPS VIEWS_EACH SEED ANGLE_FOLDER");
        const auto number = [&](int i) { return mts::parse_integer(argv[i], 1, 1'000'000); };
        return mts::run(number(1), number(2), number(3), argv[4]);
    } catch (const std::exception& error) {
        mts::note(error.what());
        return 2;
    }
}

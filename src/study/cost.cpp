#include "study/cost.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/numbers.hpp"
#include "render/painter.hpp"
#include "render/stopwatch.hpp"
#include "results/columns.hpp"

namespace mts {
namespace {

// Long enough that glFinish and the scheduler are a small part of it.
constexpr double least_sample_ms = 2;
constexpr int most_repeats = 4096;

struct Entrant {
    Record row;
    std::unique_ptr<Painter> painter{};  // null if unsupported
    std::vector<double> wall_ms{};
    std::vector<double> gpu_ms{};
};

double quantile(std::vector<double> values, double share) {
    std::sort(values.begin(), values.end());
    const double place = share * static_cast<double>(values.size() - 1);
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)],
                     place - std::floor(place));
}

Entrant enter(Gpu& gpu, const Setup& setup, const Workload& workload, bool conservative) {
    Entrant entrant{start_row(setup)};
    Record& row = entrant.row;
    if (conservative) row["technique"] += conservative_suffix;
    row.insert({{"workload", workload.name},
                {"status", name_of(Status::ok)},
                {"bytes_per_sample", std::to_string(find_format(setup.format).bytes)}});
    try {
        entrant.painter = std::make_unique<Painter>(
            gpu, setup, Shading{.heavy = workload.heavy_shader, .conservative = conservative});
    } catch (const Unsupported& lack) {
        row["status"] = name_of(Status::unsupported);
        row["reason"] = lack.what();
    }
    return entrant;
}

// llvmpipe's timer, for one, misses most of the work. One clock serves all, so that the ratios mean
// something.
bool timer_agrees(const Entrant& entrant) {
    if (!entrant.painter) return true;
    if (entrant.gpu_ms.empty()) return false;
    const double share = quantile(entrant.gpu_ms, 0.5) / quantile(entrant.wall_ms, 0.5);
    return share > 0.8 && share < 1.05;
}

Records conclude(std::vector<Entrant>& entrants, int repeats) {
    const bool use_timer = std::all_of(entrants.begin(), entrants.end(), timer_agrees);
    const auto times = use_timer ? &Entrant::gpu_ms : &Entrant::wall_ms;
    Records rows;
    for (Entrant& entrant : entrants) {
        Record& row = rows.emplace_back(std::move(entrant.row));
        if (!entrant.painter) continue;
        const std::vector<double>& samples = entrant.*times;
        const double median = quantile(samples, 0.5);
        row.insert({{"ms", fmt::format("{:.4g}", median / repeats)},
                    {"spread", brief((quantile(samples, 0.75) - quantile(samples, 0.25)) / median)},
                    {"clock", use_timer ? "gpu" : "wall"},
                    {"rounds", std::to_string(samples.size())},
                    {"repeats", std::to_string(repeats)}});
        if (entrants.front().painter)
            row["ratio"] = fmt::format("{:.4g}", median / quantile(entrants.front().*times, 0.5));
    }
    return rows;
}

}  // namespace

Records measure_cost(Gpu& gpu, const std::vector<Setup>& setups, const Workload& workload, int rounds) {
    std::vector<Entrant> entrants;
    for (const Setup& setup : setups) {
        entrants.push_back(enter(gpu, setup, workload, false));
        if (pass_technique(setup).stage == Stage::fragment)
            entrants.push_back(enter(gpu, setup, workload, true));
    }
    const Camera camera = make_camera(setups.front(), 0);
    const std::vector<Patch> patches =
        workload.patches(camera, {setups.front().z_near, setups.front().z_far});
    const auto time = [&](Painter& painter, int frames) {
        painter.begin({0, 0, camera.viewport.width, camera.viewport.height}, true);
        return time_drawing(gpu, [&] {
            for (int frame = 0; frame < frames; ++frame) {
                painter.paint(camera, patches);
                // Or a driver may drop a frame that the next one clears.
                glFlush();
            }
        });
    };

    std::vector<Entrant*> running;
    for (Entrant& entrant : entrants) {
        if (!entrant.painter) continue;
        time(*entrant.painter, 1);  // drivers compile at the first draw
        running.push_back(&entrant);
    }
    int repeats = 1;
    while (!running.empty() && repeats < most_repeats &&
           time(*running.front()->painter, repeats).wall_ms < least_sample_ms)
        repeats *= 2;
    for (int round = 0; round < rounds && !running.empty(); ++round) {
        // A new order each round, so that no technique always follows the same one.
        std::rotate(running.begin(), running.begin() + 1, running.end());
        std::reverse(running.begin(), running.end() - round % 2);
        for (Entrant* entrant : running) {
            const Timing timing = time(*entrant->painter, repeats);
            entrant->wall_ms.push_back(timing.wall_ms);
            if (timing.gpu_ms) entrant->gpu_ms.push_back(*timing.gpu_ms);
        }
    }
    return conclude(entrants, repeats);
}

}  // namespace mts

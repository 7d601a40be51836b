// The parts that several commands' requests have.
#pragma once

#include "advice/fixes.hpp"
#include "cli/command.hpp"
#include "external/engine_setup.hpp"
#include "options/sources.hpp"
#include "options/sweep.hpp"
#include "runner/runner.hpp"

namespace mts {

// What is to be drawn, and by what.
struct BenchRequest {
    DeviceRequest device;
    bool quiet = false;
    std::vector<Setup> setups{};
    std::optional<EngineRequest> engine{};  // it takes the device's place
};

DeviceRequest read_device(const Options& options, Api api);

// On our own device.
BenchRequest bench_for(const Options& options, std::vector<Setup> setups);

// Throws InputError for a setting that --renderer cannot apply.
BenchRequest read_bench(const Options& options,
                        std::vector<Setup> (*read_setups)(const Options&) = sweep_setups);

FixLimits read_fix_limits(const Options& options);

}  // namespace mts

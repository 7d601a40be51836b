// The steps that the commands which draw have in common.
#pragma once

#include "advice/fixes.hpp"
#include "cli/output.hpp"
#include "core/image.hpp"
#include "results/check.hpp"
#include "results/point.hpp"
#include "runner/runner.hpp"

namespace mts {

// The paper's techniques and formats, wherever the user has named none.
void default_to_paper(Options& options);

DeviceRequest device_request(const Options& options, Api api);

// Checks that every output can be written, opens the device, says which it is, and vets users' formulas.
// `own` is the user's renderer, which takes the device's place.
Runner prepare(const Options& options, const Outputs& outputs, const std::vector<Setup>& setups,
               const std::optional<Runner>& own = {});

// With the engine, and the limits that the user sets on fixes.
Question read_question(const Options& options, const Setup& current, const Requirements& requirements);

// On standard error, for a GPU, unless --quiet is given.
void note_waits(const Options& options, const Runner& runner);

void warn_of_disagreement();

// Warn of buffers, shader precisions and kernels that are not what was asked for.
void warn_of_surprises(const std::vector<Point>& points);
void warn_of_surprises(const std::vector<Check>& checks);

// Into the folder of --snapshots, under a name made of the set-up and the distance.
void save_snapshot(const Outputs& outputs, const Replay& replay, const Image& picture);
void save_snapshots(const Outputs& outputs, const Runner& runner, const std::vector<Replay>& replays);

}  // namespace mts

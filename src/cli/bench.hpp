// What draws for a command, and what is said of it.
#pragma once

#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "cli/request.hpp"
#include "results/point.hpp"

namespace mts {

class Bench {
public:
    // The user's own renderer starts now, since the set-up waits for its camera.
    explicit Bench(BenchRequest request);

    const std::vector<Setup>& setups() const { return request_.setups; }
    ExternalRenderer* engine() const { return runner_ ? runner_->external() : nullptr; }
    Progress progress(const char* unit) const { return {request_.quiet, unit}; }

    // The first call opens the device, says which it is, and vets users' formulas. So bad input need not wait
    // for it.
    const Runner& runner();

    // Such as "Measured on llvmpipe, a software renderer."
    std::string where() const;

    // On standard error, for a GPU.
    void note_waits() const;

private:
    BenchRequest request_;
    std::optional<Runner> runner_;
    bool is_announced_ = false;
};

void warn_of_disagreement();

// Warn of buffers, shader precisions and kernels that are not what was asked for.
void warn_of_surprises(const std::vector<Point>& points);
void warn_of_surprises(const std::vector<Check>& checks);

// Into the folder of --snapshots, under a name made of the set-up and the distance.
void save_snapshot(const Outputs& outputs, const Replay& replay, const Image& picture);
void save_snapshots(const Outputs& outputs, const Runner& runner, const std::vector<Replay>& replays);

}  // namespace mts

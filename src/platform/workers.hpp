// Runs tasks in spawned copies of this program.
//
// Processes, not threads: Mesa's software drivers rasterise under one lock for each process, and a driver
// that hangs or crashes can only be contained by a process of its own. The parent never touches GL.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "core/error.hpp"
#include "core/text.hpp"

namespace mts {

struct WorkerLimits {
    int jobs = 1;
    double timeout_seconds = 60;  // without a heartbeat
};

struct WorkerLost : EnvironmentError {
    WorkerLost(const std::string& message, std::string ending)
        : EnvironmentError("{}", message), ending(std::move(ending)) {}

    std::string ending;  // how it died; empty if it fell silent
};

// Workers start when they are first needed, and stay for the next run: loading a driver takes longer than
// most tasks do. None outlives the pool, or a run that fails.
class WorkerPool {
public:
    WorkerPool();
    ~WorkerPool();

    // Sends `task(0)` to `task(count - 1)` to the workers, and gives their results to `done` as they come. A
    // task's exception is thrown again here.
    void run(std::size_t count, const WorkerLimits& limits,
             const std::function<std::string(std::size_t index)>& task,
             const std::function<void(std::size_t index, std::string_view result)>& done);

private:
    struct Idle;
    std::unique_ptr<Idle> idle_;
};

// main() calls this once the process is prepared. In a worker it answers tasks with `perform`, and never
// returns.
void serve_if_worker(const Names& arguments, std::string (*perform)(std::string_view task));

// For the rest of this worker's life: once it holds more memory than this, its task fails with this
// InputError. It backs up limit_memory(), which macOS may not enforce.
void fail_past_memory(std::size_t bytes, const std::string& message);

// Tells the parent that the driver still answers. Does nothing outside a worker.
void heartbeat();

}  // namespace mts

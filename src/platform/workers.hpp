// Runs numbered tasks in child processes.
//
// Processes, not threads: Mesa's software drivers rasterise under one lock for each process, and a driver
// that hangs or crashes can only be contained by a process of its own. The parent never touches GL.
#pragma once

#include <cstddef>
#include <functional>

#include "core/record.hpp"

namespace mts {

struct WorkerLimits {
    int jobs = 1;
    double timeout_seconds = 60;  // without a heartbeat
};

using Task = std::function<Records(std::size_t index)>;
using TaskDone = std::function<void(std::size_t index, Records result)>;

// `task` runs in a worker; `done` runs here, in the order of completion. A task's exception is thrown
// again here. No worker outlives the call, however it ends.
void run_in_workers(std::size_t count, const WorkerLimits& limits, const Task& task, const TaskDone& done);

// Tells the parent that the driver still answers. Does nothing outside a worker.
void heartbeat();

}  // namespace mts

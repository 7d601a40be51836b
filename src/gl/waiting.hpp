// Every wait for the device goes through here. A GPU draws a frame in microseconds, and takes far longer to
// hand an answer back, so many searches advance together and one wait serves them all.
#pragma once

#include <cstddef>
#include <functional>

namespace mts {

// Runs `work(0)` to `work(count - 1)` in turns. A turn ends at await_device(), and the device is waited for
// once a round. The first exception is thrown again here, after all have ended.
void run_in_turns(std::size_t count, const std::function<void(std::size_t)>& work);

bool in_turns();

// Call it between asking for results and reading them. Others may draw meanwhile, so no GL state survives it.
// Not from a catch block: the runtime keeps one list of caught exceptions for all that take turns.
void await_device();

// For a read that blocks without letting others go on.
void count_wait();

// In this process, since the last call.
long take_wait_count();

}  // namespace mts

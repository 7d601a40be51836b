// A function with a stack of its own, which can stop anywhere and go on later, all on one thread. A GL
// context belongs to a thread, so threads could not share one as cheaply.
#pragma once

#include <functional>
#include <memory>

namespace mts {

class Fiber {
public:
    // Drivers compile shaders on the caller's stack. Only the pages that are used take memory.
    static constexpr std::size_t stack_bytes = 8 << 20;

    // `work` must not throw, and must have returned before the fiber is destroyed.
    explicit Fiber(std::function<void()> work);
    Fiber(const Fiber&) = delete;
    Fiber& operator=(const Fiber&) = delete;
    ~Fiber();

    // Runs it until it calls suspend() or returns.
    void resume();
    // From within, and not from a catch block: the runtime keeps one list of caught exceptions a thread.
    void suspend();
    bool finished() const { return finished_; }

private:
    struct System;

    std::function<void()> work_;
    bool finished_ = false;
    std::unique_ptr<System> system_;
};

}  // namespace mts

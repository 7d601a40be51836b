#include "gl/waiting.hpp"

#include <glad/gl.h>

#include <boost/context/fiber.hpp>
#include <boost/context/protected_fixedsize_stack.hpp>
#include <exception>
#include <list>
#include <utility>

namespace mts {
namespace {

// A fiber is a function with a stack of its own, which can stop anywhere and go on later. A GL context
// belongs to one thread, so threads could not share it as cheaply.
using Fiber = boost::context::fiber;

// Drivers compile shaders on the caller's stack. Only the pages that are used take memory.
constexpr std::size_t stack_bytes = 8 << 20;

Fiber* scheduler = nullptr;  // where the running fiber goes back to; null outside a fiber
long waits = 0;

}  // namespace

void run_in_turns(std::size_t count, const std::function<void(std::size_t)>& work) {
    if (count == 1) return work(0);
    std::exception_ptr first_error;
    std::list<Fiber> fibers;
    for (std::size_t index = 0; index < count; ++index) {
        boost::context::protected_fixedsize_stack stack(stack_bytes);
        fibers.emplace_back(std::allocator_arg, stack, [&, index](Fiber&& caller) {
            scheduler = &caller;
            try {
                work(index);
            } catch (...) {
                if (!first_error) first_error = std::current_exception();
            }
            return std::move(caller);
        });
    }
    while (!fibers.empty()) {
        for (Fiber& fiber : fibers) fiber = std::move(fiber).resume();
        scheduler = nullptr;
        fibers.remove_if([](const Fiber& fiber) { return !fiber; });
        glFinish();
        count_wait();
    }
    if (first_error) std::rethrow_exception(first_error);
}

bool in_turns() { return scheduler != nullptr; }

void await_device() {
    if (in_turns()) {
        Fiber* const own = scheduler;
        *own = std::move(*own).resume();
        scheduler = own;
    } else {
        glFinish();
        count_wait();
    }
}

void count_wait() { ++waits; }
long take_wait_count() { return std::exchange(waits, 0); }

}  // namespace mts

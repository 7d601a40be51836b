#include "gl/waiting.hpp"

#include <glad/gl.h>

#include <exception>
#include <list>

#include "platform/fiber.hpp"

namespace mts {
namespace {

Fiber* running = nullptr;
long waits = 0;

}  // namespace

void run_in_turns(std::size_t count, const std::function<void(std::size_t)>& work) {
    if (count == 1) return work(0);
    std::exception_ptr first_error;
    std::list<Fiber> fibers;
    for (std::size_t index = 0; index < count; ++index) {
        fibers.emplace_back([&, index] {
            try {
                work(index);
            } catch (...) {
                if (!first_error) first_error = std::current_exception();
            }
        });
    }
    while (!fibers.empty()) {
        for (Fiber& fiber : fibers) {
            running = &fiber;
            fiber.resume();
        }
        running = nullptr;
        fibers.remove_if([](const Fiber& fiber) { return fiber.finished(); });
        glFinish();
        count_wait();
    }
    if (first_error) std::rethrow_exception(first_error);
}

bool in_turns() { return running != nullptr; }

void await_device() {
    if (in_turns()) {
        running->suspend();
    } else {
        count_wait();
    }
}

void count_wait() { ++waits; }
long waits_counted() { return waits; }

}  // namespace mts

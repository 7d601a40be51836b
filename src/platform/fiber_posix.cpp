#ifdef __APPLE__
#define _XOPEN_SOURCE 700  // or it hides ucontext
#define _DARWIN_C_SOURCE
#pragma clang diagnostic ignored "-Wdeprecated-declarations"
#endif
#include <sys/mman.h>
#include <ucontext.h>

#include <new>

#include "platform/fiber.hpp"

namespace mts {

struct Fiber::System {
    // makecontext() passes only ints.
    static inline Fiber* starting = nullptr;

    static void start() {
        Fiber* fiber = starting;
        fiber->work_();
        fiber->finished_ = true;
    }

    void* stack = mmap(nullptr, stack_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    ucontext_t own{};
    ucontext_t caller{};
};

Fiber::Fiber(std::function<void()> work) : work_(std::move(work)), system_(std::make_unique<System>()) {
    if (system_->stack == MAP_FAILED) throw std::bad_alloc();
    mprotect(system_->stack, 1 << 16, PROT_NONE);  // an overflow then crashes, and corrupts nothing
    getcontext(&system_->own);
    system_->own.uc_stack.ss_sp = system_->stack;
    system_->own.uc_stack.ss_size = stack_bytes;
    system_->own.uc_link = &system_->caller;
    makecontext(&system_->own, System::start, 0);
}

Fiber::~Fiber() { munmap(system_->stack, stack_bytes); }

void Fiber::resume() {
    System::starting = this;
    swapcontext(&system_->caller, &system_->own);
}

void Fiber::suspend() { swapcontext(&system_->own, &system_->caller); }

}  // namespace mts

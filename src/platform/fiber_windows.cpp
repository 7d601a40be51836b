#include <windows.h>

#include <new>

#include "platform/fiber.hpp"

namespace mts {

struct Fiber::System {
    // A fiber that returned would end the thread.
    static void WINAPI start(void* argument) {
        auto* fiber = static_cast<Fiber*>(argument);
        fiber->work_();
        fiber->finished_ = true;
        fiber->suspend();
    }

    static void* thread() {
        static void* const as_fiber = ConvertThreadToFiber(nullptr);
        return as_fiber;
    }

    void* own = nullptr;
};

Fiber::Fiber(std::function<void()> work) : work_(std::move(work)), system_(std::make_unique<System>()) {
    if (System::thread() != nullptr)
        system_->own = CreateFiberEx(0, stack_bytes, FIBER_FLAG_FLOAT_SWITCH, System::start, this);
    if (system_->own == nullptr) throw std::bad_alloc();
}

Fiber::~Fiber() { DeleteFiber(system_->own); }
void Fiber::resume() { SwitchToFiber(system_->own); }
void Fiber::suspend() { SwitchToFiber(System::thread()); }

}  // namespace mts

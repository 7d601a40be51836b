// For the files of this folder only, since it includes libuv.
#pragma once

#include <uv.h>

#include <array>
#include <chrono>
#include <memory>

#include "core/error.hpp"

namespace mts {

using Clock = std::chrono::steady_clock;

// A fifth of the shortest --timeout.
constexpr auto pulse = std::chrono::milliseconds(100);

// libuv's loop, with a timer that ends every wait after a pulse.
class EventLoop {
public:
    EventLoop() {
        if (const int error = uv_loop_init(&loop_))
            throw EnvironmentError("cannot start a process: {}", uv_strerror(error));
        uv_timer_init(&loop_, &timer_);
        uv_timer_start(
            &timer_, [](uv_timer_t* timer) { uv_stop(timer->loop); }, pulse.count(), pulse.count());
    }
    EventLoop(const EventLoop&) = delete;
    EventLoop& operator=(const EventLoop&) = delete;
    ~EventLoop() {
        close(&timer_);
        uv_loop_close(&loop_);
    }

    uv_loop_t* get() { return &loop_; }

    // Returns how long it took. That is capped, so that time spent suspended (Ctrl-Z, a closed lid) is not
    // taken for a hang.
    Clock::duration wait() {
        const auto start = Clock::now();
        uv_run(&loop_, UV_RUN_ONCE);
        return std::min<Clock::duration>(Clock::now() - start, 2 * pulse);
    }

    // Returns once libuv has let go of the handle.
    void close(void* any_handle) {
        auto* handle = static_cast<uv_handle_t*>(any_handle);
        handle->data = this;
        uv_close(handle, [](uv_handle_t* closed) { closed->data = nullptr; });
        while (handle->data != nullptr) uv_run(&loop_, UV_RUN_NOWAIT);
    }

private:
    uv_loop_t loop_{};
    uv_timer_t timer_{};
};

inline uv_stream_t* stream_of(uv_pipe_t& pipe) { return reinterpret_cast<uv_stream_t*>(&pipe); }

inline void offer_buffer(uv_handle_t* /*pipe*/, std::size_t /*wanted*/, uv_buf_t* buffer) {
    static std::array<char, 1 << 16> shared;
    *buffer = uv_buf_init(shared.data(), static_cast<unsigned>(shared.size()));
}

// A write that fails shows as the death of whoever should have read it.
inline void start_writing(uv_pipe_t& pipe, std::string bytes) {
    struct Write {
        uv_write_t request;
        std::string bytes;
    };
    auto write = std::make_unique<Write>(Write{{}, std::move(bytes)});
    const uv_buf_t buffer = uv_buf_init(write->bytes.data(), static_cast<unsigned>(write->bytes.size()));
    const auto release = [](uv_write_t* request, int) { delete static_cast<Write*>(request->data); };
    if (uv_write(&write->request, stream_of(pipe), &buffer, 1, release) != 0) return;
    Write* owned_by_libuv = write.release();
    owned_by_libuv->request.data = owned_by_libuv;
}

}  // namespace mts

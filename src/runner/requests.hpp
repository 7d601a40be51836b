// A request is plain data with a run(). The parent sends it, and a worker replies with what run() returns.
#pragma once

#include "platform/workers.hpp"
#include "runner/encoding.hpp"

namespace mts {

using RequestHandler = std::string (*)(Message& request);

// Returns the handler's number.
std::size_t add_request_handler(RequestHandler handler);

// Set before main() for every type that is ever sent. A worker is the same program, and so has the same
// numbers.
template <class Request>
inline const std::size_t request_number = add_request_handler([](Message& request) {
    return encode(decode<Request>(request).run());
});

// What a worker does with each message.
std::string answer_request(std::string_view bytes);

// Sends `request(index)` for each index below `count`, and calls `done(index, reply)` as the replies come.
template <class MakeRequest, class Done>
void send_requests(WorkerPool& pool, std::size_t count, const WorkerLimits& limits,
                   const MakeRequest& request, const Done& done) {
    using Request = decltype(request(0));
    pool.run(
        count, limits, [&](std::size_t index) { return encode(request_number<Request>, request(index)); },
        [&](std::size_t index, std::string_view reply) {
            done(index, decode<decltype(request(0).run())>(reply));
        });
}

template <class Request>
auto send_request(WorkerPool& pool, const Request& request, double timeout_seconds) {
    decltype(request.run()) reply;
    send_requests(
        pool, 1, {1, timeout_seconds}, [&](std::size_t) { return request; },
        [&](std::size_t, auto received) { reply = std::move(received); });
    return reply;
}

}  // namespace mts

// The requests that a worker gets, and its replies.
#pragma once

#include "gl/device.hpp"
#include "model/read_model.hpp"
#include "runner/tasks.hpp"

namespace mts {

struct FoundDevice {
    DeviceAddress address;
    DeviceInfo info;
    std::string error;  // why it does not open, if it does not
    int number = 0;     // among those that open
    MTS_FIELDS(address, info, error, number)
};

struct DeviceQuery {
    ContextKind context = ContextKind::auto_;
    std::string name;  // a number or part of a name; empty for any
    bool es = false;
    bool stop_at_gpu = false;  // at the first one that matches
    EglChoice egl{};
    MTS_FIELDS(context, name, es, stop_at_gpu, egl)

    bool matches(const FoundDevice& device) const;
};

struct TaskOnDevice {
    FoundDevice device;
    bool driver_threads = false;
    AllTasks::Task task;
    MTS_FIELDS(device, driver_threads, task)
};

using Request = std::variant<DeviceQuery, TaskOnDevice, ModelFiles>;
using Reply = std::variant<std::vector<FoundDevice>, AllTasks::Result, Model>;

std::string encode_request(const Request& request);
Reply decode_reply(std::string_view bytes);

// What a worker does: decodes a request, answers it, and encodes the reply.
Reply answer(const Request& request);
std::string answer_encoded(std::string_view request);

}  // namespace mts

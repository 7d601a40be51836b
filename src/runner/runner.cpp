#include "runner/runner.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

// Contexts on one GPU queue behind each other. A second keeps it busy while the first waits for its results.
int usual_jobs(const DeviceInfo& device) {
    return std::min(available_cores(), device.software ? max_jobs : 2);
}

[[noreturn]] void explain_absence(const DeviceQuery& query, const std::vector<FoundDevice>& devices) {
    std::string list;
    bool any_opened = false;
    bool any_named = false;
    for (const FoundDevice& device : devices) {
        any_opened = any_opened || device.error.empty();
        any_named = any_named || query.matches(device);
        list += fmt::format("\n  {}: {}", name_of(device.address.kind),
                            device.error.empty()
                                ? fmt::format("device {}, {}", device.number, device.info.renderer)
                                : device.error);
    }
    if (!any_opened) {
        throw EnvironmentError("no {} context:{}\n{}", query.es ? "OpenGL ES 3.0" : "OpenGL 3.3", list,
                               how_to_get_a_driver());
    }
    if (!any_named) {
        throw EnvironmentError(
            "no device matches --device '{}':{}\nChoose one by its index or part of its name", query.name,
            list);
    }
    throw EnvironmentError(
        "--require-hardware, but there is only a software renderer:{}\nIn a container, install the vendor's "
        "file in /usr/share/glvnd/egl_vendor.d; for NVIDIA also put graphics in NVIDIA_DRIVER_CAPABILITIES, "
        "and for AMD and Intel pass /dev/dri in",
        list);
}

}  // namespace

Runner::Runner(std::shared_ptr<ExternalRenderer> external) : external_(std::move(external)) {
    const Origin origin = external_->origin();
    device_.info.renderer = origin.renderer;
    device_.info.driver = origin.driver;
    device_.info.software = origin.software.value_or(false);
}

std::vector<Runner> Runner::find_all(const DeviceRequest& request) {
    WorkerPool pool;
    return find_with(pool, request);
}

std::vector<Runner> Runner::find_with(WorkerPool& pool, const DeviceRequest& request) {
    const std::vector<FoundDevice> devices = send_request(pool, request.query, request.timeout_seconds);
    std::vector<Runner> runners;
    for (const FoundDevice& device : devices) {
        if (request.query.matches(device) && !(request.require_hardware && device.info.software))
            runners.push_back(
                {device, {request.jobs.value_or(usual_jobs(device.info)), request.timeout_seconds}});
    }
    if (runners.empty()) explain_absence(request.query, devices);
    return runners;
}

Runner Runner::choose(DeviceRequest request) {
    request.query.stop_at_gpu = true;
    // The worker that finds the device has loaded its driver, and so goes on to the first task.
    const auto pool = std::make_shared<WorkerPool>();
    const std::vector<Runner> runners = find_with(*pool, request);
    Runner chosen = runners.back().device_.info.software ? runners.front() : runners.back();
    chosen.pool_ = pool;
    chosen.method_ = request.method;
    return chosen;
}

Runner Runner::serial() const {
    Runner runner = *this;
    runner.limits_.jobs = 1;
    return runner;
}

Runner Runner::alone() const {
    Runner runner = serial();
    runner.driver_threads_ = true;
    runner.pool_ = std::make_shared<WorkerPool>();  // a driver that is loaded has its threads already
    return runner;
}

}  // namespace mts

#include "runner/runner.hpp"

#include <algorithm>

#include "gl/context.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

// A kernel is too small for llvmpipe's threads, which only get in the way of other workers.
void turn_driver_threads_off() { set_default_environment("LP_NUM_THREADS", "0"); }

// Contexts on one GPU queue behind each other. A second keeps it busy while the first waits for its results.
int usual_jobs(const DeviceInfo& device) {
    return std::min(available_cores(), device.software ? max_jobs : 2);
}

// From the documents of NVIDIA's Container Toolkit and of GitLab Runner.
std::string how_to_reach_a_gpu() {
    return R"(
The usual causes on Linux:
  NVIDIA, in a container: it needs NVIDIA_VISIBLE_DEVICES=all and
    NVIDIA_DRIVER_CAPABILITIES=compute,graphics,utility. Start it with --gpus all; on GitLab, put gpus = "all"
    under [runners.docker] in the runner's config.toml.
  NVIDIA, anywhere: the driver lacks libEGL_nvidia.so.0, or the GPU is in MIG mode, which has no graphics.
    An mts that you built also needs NVIDIA's file in /usr/share/glvnd/egl_vendor.d; the download has its own.
  AMD or Intel, in a container: pass /dev/dri in; on GitLab, with devices = ["/dev/dri"].
  AMD or Intel, anywhere: this user may not open /dev/dri/renderD*, or Mesa is older than the GPU. RDNA 4 needs
    Mesa 25.0 or later.)";
}

[[noreturn]] void explain_absence(const DeviceRequest& request, const std::vector<FoundDevice>& devices) {
    const DeviceQuery& query = request.query;
    std::string list;
    bool any_opened = false;
    bool any_named = false;
    bool any_gpu = false;
    for (const FoundDevice& device : devices) {
        any_opened = any_opened || device.error.empty();
        any_gpu = any_gpu || (device.error.empty() && !device.info.software);
        any_named = any_named || query.matches(device);
        list += fmt::format("\n  {}: {}", name_of(device.address.kind),
                            device.error.empty() ? fmt::format("device {}, {}; {}", device.number,
                                                               device.info.renderer, device.info.driver)
                                                 : device.error);
    }
    const std::string causes = request.require_hardware && !any_gpu ? how_to_reach_a_gpu() : "";
    if (!any_opened) {
        throw EnvironmentError("no {} context:{}\n{}{}", query.es ? "OpenGL ES 3.0" : "OpenGL 3.3", list,
                               how_to_get_a_driver(), causes);
    }
    if (!any_named) {
        throw EnvironmentError(
            "no device matches --device '{}':{}\nChoose one by its index or part of its name{}", query.name,
            list, causes);
    }
    throw EnvironmentError("--require-hardware, but there is only a software renderer:{}{}", list, causes);
}

}  // namespace

std::vector<FoundDevice> DeviceQuery::run() const {
    std::vector<FoundDevice> devices;
    turn_driver_threads_off();
    int opened = 0;
    for (const DeviceAddress& address : device_addresses(context, egl)) {
        FoundDevice& device = devices.emplace_back();
        device.address = address;
        try {
            const auto current = open_context(address, es);
            device.info = query_device(es);
            device.number = opened++;
            if (stop_at_gpu && !device.info.software && matches(device)) break;
        } catch (const EnvironmentError& error) {
            device.error = error.what();
        }
        heartbeat();
    }
    return devices;
}

Gpu& open_device(const FoundDevice& device, bool driver_threads) {
    const DeviceInfo& wanted = device.info;
    if (!driver_threads) turn_driver_threads_off();
    static const auto context = open_context(device.address, wanted.es);
    static Gpu gpu(wanted.es);
    if (gpu.device().renderer != wanted.renderer) {
        throw EnvironmentError("a worker got {} in place of {}; try --jobs 1", gpu.device().renderer,
                               wanted.renderer);
    }
    return gpu;
}

bool DeviceQuery::matches(const FoundDevice& device) const {
    if (!device.error.empty()) return false;
    // A longer number, such as 4090, is part of a name.
    if (name.size() <= 2 && name.find_first_not_of("0123456789") == std::string::npos)
        return name.empty() || name == std::to_string(device.number);
    return lower(device.info.renderer + " " + device.info.vendor).find(lower(name)) != std::string::npos;
}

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
    if (runners.empty()) explain_absence(request, devices);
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

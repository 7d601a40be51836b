#include "runner/devices.hpp"

#include "core/error.hpp"
#include "gl/context.hpp"
#include "platform/system.hpp"
#include "platform/workers.hpp"
#include "render/gpu.hpp"

namespace mts {
namespace {

// A kernel is too small for llvmpipe's threads, which only get in the way of other workers.
void turn_driver_threads_off() { set_default_environment("LP_NUM_THREADS", "0"); }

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

}  // namespace mts

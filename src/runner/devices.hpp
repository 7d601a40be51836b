// The worker's side of a device: finding it, and opening it.
#pragma once

#include "gl/device.hpp"

namespace mts {

class Gpu;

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
    std::vector<FoundDevice> run() const;
};

// A worker opens the device at its first task, and keeps it.
Gpu& open_device(const FoundDevice& device, bool driver_threads);

}  // namespace mts

// A chosen device, and the workers that run tasks on it.
#pragma once

#include <functional>

#include "gl/device.hpp"
#include "platform/workers.hpp"
#include "settings/setup.hpp"

namespace mts {

class Gpu;

struct DeviceRequest {
    ContextKind context = ContextKind::automatic;
    std::string device;  // an index or part of a name; empty for the best
    bool require_hardware = false;
    bool es = false;
    WorkerLimits limits;
};

using GpuTask = std::function<Records(Gpu& gpu, std::size_t index)>;

// Told of each finished task: how many are done, out of how many.
using OnProgress = std::function<void(std::size_t done, std::size_t total)>;

class Lab {
public:
    // Every device that opens and meets the request, in the order that --device counts them.
    // Throws EnvironmentError, with each failure's cause, if there is none.
    static std::vector<Lab> find_all(const DeviceRequest& request);

    // The first GPU, or else the first software renderer.
    static Lab choose(const DeviceRequest& request);

    // device, context, renderer, vendor, driver, software and the device's abilities.
    const Record& identity() const { return identity_; }
    bool is_software() const { return cell(identity_, "software") == "yes"; }

    // Fills a result row's renderer, driver and software.
    void sign(Record& row) const;

    // One worker, with the driver's own threads left on: as an application would run.
    Lab alone() const;
    // One worker, so that nothing else competes for the device.
    Lab serial() const;

    void run(std::size_t count, const GpuTask& task, const TaskDone& done) const;

    // All the tasks' rows, in the order of the tasks.
    Records gather(std::size_t count, const GpuTask& task, const OnProgress& progress = {}) const;

    // Refuses users' formulas that cannot work, before anything is measured.
    void diagnose_formulas(const std::vector<Setup>& setups) const;

private:
    Lab(DeviceRequest request, Record identity)
        : request_(std::move(request)), identity_(std::move(identity)) {}
    static std::vector<Lab> search(const DeviceRequest& request, bool stop_at_gpu);

    DeviceRequest request_;
    Record identity_;
    bool driver_threads_ = false;
};

}  // namespace mts

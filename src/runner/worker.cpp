// The worker's side: it opens the device at its first task, and keeps it.
#include "core/error.hpp"
#include "gl/context.hpp"
#include "gl/waiting.hpp"
#include "platform/system.hpp"
#include "platform/workers.hpp"
#include "render/formula.hpp"
#include "runner/messages.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

std::vector<FoundDevice> find_devices(const DeviceQuery& query) {
    std::vector<FoundDevice> devices;
    int opened = 0;
    for (const DeviceAddress& address : device_addresses(query.context, query.egl)) {
        FoundDevice& device = devices.emplace_back();
        device.address = address;
        try {
            const auto context = open_context(address, query.es);
            device.info = query_device(query.es);
            device.number = opened++;
            if (query.stop_at_gpu && !device.info.software && query.matches(device)) break;
        } catch (const EnvironmentError& error) {
            device.error = error.what();
        }
        heartbeat();
    }
    return devices;
}

Gpu& open_device(const TaskOnDevice& request) {
    const DeviceInfo& wanted = request.device.info;
    // A kernel is too small for llvmpipe's threads, which only get in the way of other workers.
    if (!request.driver_threads) set_default_environment("LP_NUM_THREADS", "0");
    static const auto context = open_context(request.device.address, wanted.es);
    set_device_flags(request.device.address.egl.flags());
    static Gpu gpu(wanted.es);
    if (gpu.device().renderer != wanted.renderer) {
        throw EnvironmentError("a worker got {} in place of {}; try --jobs 1", gpu.device().renderer,
                               wanted.renderer);
    }
    return gpu;
}

}  // namespace

MeasuredPoints PointsTask::run(Gpu& gpu) const {
    std::vector<Pictured<Point>> points(distances.size());
    const long waits_before = waits_counted();
    run_in_turns(points.size(), [&](std::size_t i) {
        points[i].result = measure_point(gpu, setup, distances[i], mode);
        if (const auto fight = points[i].result.fight(); fight && with_pictures)
            points[i].pictures.push_back(draw_replay(gpu, {setup, *fight}));
    });
    return {std::move(points), waits_counted() - waits_before};
}

std::optional<std::string> FormulaTask::run(Gpu& gpu) const { return diagnose_formula(gpu, setup); }

bool DeviceQuery::matches(const FoundDevice& device) const {
    if (!device.error.empty()) return false;
    // A longer number, such as 4090, is part of a name.
    if (name.size() <= 2 && name.find_first_not_of("0123456789") == std::string::npos)
        return name.empty() || name == std::to_string(device.number);
    return lower(device.info.renderer + " " + device.info.vendor).find(lower(name)) != std::string::npos;
}

Reply answer(const Request& request) {
    if (const auto* query = std::get_if<DeviceQuery>(&request)) return find_devices(*query);
    if (const auto* files = std::get_if<ModelFiles>(&request)) {
        limit_memory(max_model_memory);
        return read_model(*files);
    }
    const auto& work = std::get<TaskOnDevice>(request);
    Gpu& gpu = open_device(work);
    return std::visit(
        [&]<class Task>(const Task& task) { return AllTasks::Result(Finished<Task>{task.run(gpu)}); },
        work.task);
}

}  // namespace mts

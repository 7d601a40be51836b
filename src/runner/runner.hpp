// The parent's side: a chosen device, and workers that run tasks on it; or else the user's own renderer.
#pragma once

#include "core/error.hpp"
#include "external/external_renderer.hpp"
#include "gl/device.hpp"
#include "gl/waiting.hpp"
#include "platform/workers.hpp"
#include "render/gpu.hpp"

namespace mts {

// The worker's side of a device: finding it, and opening it.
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

constexpr int max_jobs = 256;

struct DeviceRequest {
    DeviceQuery query;
    bool require_hardware = false;
    std::optional<int> jobs;  // empty: by the device
    double timeout_seconds = 60;
    Method method = Method::fast;
};

// A task is plain data with a run(Gpu&), and what that returns is plain data too. Sending one registers its
// type; see platform/workers.hpp.
template <class Task>
using ResultOf = decltype(std::declval<Task>().run(std::declval<Gpu&>()));

template <class Result>
struct Finished {
    Result result;
    long waits = 0;  // for the device
    MTS_FIELDS(result, waits)
};

template <class Task>
struct TaskOnDevice {
    FoundDevice device;
    bool driver_threads = false;
    Method method = Method::fast;
    Task task;
    MTS_FIELDS(device, driver_threads, method, task)

    Finished<ResultOf<Task>> run() const {
        Gpu& gpu = open_device(device, driver_threads);
        gpu.judge_by(method);
        return {task.run(gpu), take_wait_count()};
    }
};

class Runner {
public:
    // Every device that opens and meets the request, in the order that --device counts them.
    // Throws EnvironmentError, with each failure's cause, if there is none.
    static std::vector<Runner> find_all(const DeviceRequest& request);

    // The first GPU, or else the first software renderer.
    static Runner choose(DeviceRequest request);

    // It takes only tasks that run on any Renderer, one at a time.
    explicit Runner(std::shared_ptr<ExternalRenderer> external);
    ExternalRenderer* external() const { return external_.get(); }

    const FoundDevice& device() const { return device_; }
    long waits() const { return *waits_; }  // for the device, in all the tasks so far
    int jobs() const { return limits_.jobs; }

    // One worker, so that nothing else competes for the device.
    Runner serial() const;
    // One worker, with the driver's own threads left on: as an application would run.
    Runner alone() const;

    // Runs `task(index)` for each index below `count`, and calls `done(index, result)` as they finish.
    template <class MakeTask, class Done>
    void run(std::size_t count, const MakeTask& task, const Done& done,
             const OnProgress& progress = {}) const {
        using Task = decltype(task(0));
        std::size_t finished = 0;
        if constexpr (requires(Task one, Renderer & renderer) { one.run(renderer); }) {
            for (; external_ && finished < count; ++finished) {
                done(finished, task(finished).run(*external_));
                if (progress) progress(finished + 1, count);
            }
        }
        if (finished == count) return;
        send_requests(
            *pool_, count, limits_,
            [&](std::size_t index) {
                return TaskOnDevice<Task>{device_, driver_threads_, method_, task(index)};
            },
            [&](std::size_t index, Finished<ResultOf<Task>>&& reply) {
                *waits_ += reply.waits;
                done(index, std::move(reply.result));
                if (progress) progress(++finished, count);
            });
    }

    enum class Order { first_to_last, last_to_first };

    // The results are in the order of the tasks, whichever starts first.
    template <class Task>
    std::vector<ResultOf<Task>> gather(const std::vector<Task>& tasks, const OnProgress& progress = {},
                                       Order order = Order::first_to_last) const {
        std::vector<ResultOf<Task>> results(tasks.size());
        const auto place = [&](std::size_t turn) {
            return order == Order::first_to_last ? turn : tasks.size() - 1 - turn;
        };
        run(
            tasks.size(), [&](std::size_t turn) { return tasks[place(turn)]; },
            [&](std::size_t turn, ResultOf<Task> result) { results[place(turn)] = std::move(result); },
            progress);
        return results;
    }

    template <class Task>
    ResultOf<Task> run_one(const Task& task) const {
        return gather(std::vector{task}).front();
    }

private:
    static std::vector<Runner> find_with(WorkerPool& pool, const DeviceRequest& request);

    Runner(FoundDevice device, WorkerLimits limits) : device_(std::move(device)), limits_(limits) {}

    FoundDevice device_;
    std::shared_ptr<ExternalRenderer> external_;
    std::shared_ptr<WorkerPool> pool_ = std::make_shared<WorkerPool>();
    std::shared_ptr<long> waits_ = std::make_shared<long>();
    WorkerLimits limits_;
    bool driver_threads_ = false;
    Method method_ = Method::fast;
};

}  // namespace mts

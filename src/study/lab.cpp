#include "study/lab.hpp"

#include <algorithm>
#include <iterator>

#include "core/error.hpp"
#include "core/log.hpp"
#include "core/numbers.hpp"
#include "gl/context.hpp"
#include "platform/system.hpp"
#include "render/formula.hpp"

namespace mts {
namespace {

const char* yes_no(bool value) { return value ? "yes" : "no"; }

Record identify(const DeviceAddress& address, bool es) {
    Record identity{{"context", address.kind == ContextKind::egl ? "egl" : "glfw"},
                    {"egl_index", std::to_string(address.index)}};
    try {
        const auto context = open_context(address, es);
        const DeviceInfo info = query_device(es);
        identity.insert({{"renderer", info.renderer},
                         {"vendor", info.vendor},
                         {"driver", info.driver},
                         {"software", yes_no(info.software)},
                         {"clip_control", yes_no(info.clip_control)},
                         {"conservative_depth", yes_no(info.conservative_depth)},
                         {"max_samples", std::to_string(info.max_samples)},
                         {"max_viewport", std::to_string(info.max_size)}});
    } catch (const EnvironmentError& error) {
        identity["error"] = error.what();
    }
    heartbeat();
    return identity;
}

bool is_named(const Record& identity, const std::string& wanted) {
    if (wanted.find_first_not_of("0123456789") == std::string::npos)
        return wanted.empty() || wanted == cell(identity, "device");
    return lower(cell(identity, "renderer") + " " + cell(identity, "vendor")).find(lower(wanted)) !=
           std::string::npos;
}

Records survey(const DeviceRequest& request, bool stop_at_gpu) {
    Records found;
    // In a worker, because a process that has used a driver cannot safely fork.
    run_in_workers(
        1, request.limits,
        [&](std::size_t) {
            Records identities;
            int opened = 0;
            for (const DeviceAddress& address : device_addresses(request.context)) {
                Record& identity = identities.emplace_back(identify(address, request.es));
                if (identity.contains("error")) continue;
                identity["device"] = std::to_string(opened++);
                if (stop_at_gpu && cell(identity, "software") == "no" && is_named(identity, request.device))
                    break;
            }
            return identities;
        },
        [&](std::size_t, Records identities) { found = std::move(identities); });
    return found;
}

[[noreturn]] void explain_absence(const DeviceRequest& request, const Records& identities) {
    std::string list;
    bool any_opened = false;
    bool any_named = false;
    for (const Record& identity : identities) {
        const bool opened = !identity.contains("error");
        any_opened = any_opened || opened;
        any_named = any_named || (opened && is_named(identity, request.device));
        list += fmt::format("\n  {}: {}", cell(identity, "context"),
                            opened ? "device " + cell(identity, "device") + ", " + cell(identity, "renderer")
                                   : cell(identity, "error"));
    }
    if (!any_opened) {
        throw EnvironmentError(
            "no {} context:{}\nInstall the GPU's EGL driver, or Mesa's (libegl1, libegl-mesa0, "
            "libgl1-mesa-dri). "
            "--context glfw needs a display, such as xvfb-run gives",
            request.es ? "OpenGL ES 3.0" : "OpenGL 3.3", list);
    }
    if (!any_named)
        throw EnvironmentError(
            "no device matches --device '{}':{}\nChoose one by its index or part of its name", request.device,
            list);
    throw EnvironmentError(
        "--require-hardware, but there is only a software renderer:{}\nIn a container, install the vendor's "
        "file in "
        "/usr/share/glvnd/egl_vendor.d; for NVIDIA also put graphics in NVIDIA_DRIVER_CAPABILITIES",
        list);
}

}  // namespace

std::vector<Lab> Lab::search(const DeviceRequest& request, bool stop_at_gpu) {
    const Records identities = survey(request, stop_at_gpu);
    std::vector<Lab> labs;
    for (const Record& identity : identities) {
        if (identity.contains("error") || !is_named(identity, request.device)) continue;
        if (!request.require_hardware || cell(identity, "software") == "no")
            labs.push_back({request, identity});
    }
    if (labs.empty()) explain_absence(request, identities);
    return labs;
}

std::vector<Lab> Lab::find_all(const DeviceRequest& request) { return search(request, false); }

Lab Lab::choose(const DeviceRequest& request) {
    const std::vector<Lab> labs = search(request, true);
    return labs.back().is_software() ? labs.front() : labs.back();
}

void Lab::sign(Record& row) const {
    for (const char* column : {"renderer", "driver", "software"}) row[column] = cell(identity_, column);
}

Lab Lab::serial() const {
    Lab lab = *this;
    lab.request_.limits.jobs = 1;
    return lab;
}

Lab Lab::alone() const {
    Lab lab = serial();
    lab.driver_threads_ = true;
    return lab;
}

void Lab::run(std::size_t count, const GpuTask& task, const TaskDone& done) const {
    // Each worker fills in its own copy of these.
    std::unique_ptr<Context> context;
    std::optional<Gpu> gpu;
    const auto on_device = [&](std::size_t index) {
        if (!gpu) {
            // A kernel is too small for llvmpipe's threads, which only get in the way of other workers.
            if (!driver_threads_) set_default_environment("LP_NUM_THREADS", "0");
            context =
                open_context({cell(identity_, "context") == "egl" ? ContextKind::egl : ContextKind::glfw,
                              std::stoi(cell(identity_, "egl_index"))},
                             request_.es);
            gpu.emplace(request_.es);
        }
        if (gpu->device().renderer != cell(identity_, "renderer")) {
            throw EnvironmentError("a worker got {} in place of {}; try --jobs 1", gpu->device().renderer,
                                   cell(identity_, "renderer"));
        }
        return task(*gpu, index);
    };
    run_in_workers(count, request_.limits, on_device, done);
}

Records Lab::gather(std::size_t count, const GpuTask& task, const OnProgress& progress) const {
    std::vector<Records> results(count);
    std::size_t done = 0;
    run(count, task, [&](std::size_t index, Records rows) {
        results[index] = std::move(rows);
        if (progress) progress(++done, count);
    });
    Records all;
    for (Records& rows : results) std::move(rows.begin(), rows.end(), std::back_inserter(all));
    return all;
}

void Lab::diagnose_formulas(const std::vector<Setup>& setups) const {
    std::vector<Setup> own;
    std::copy_if(setups.begin(), setups.end(), std::back_inserter(own),
                 [](const Setup& setup) { return pass_technique(setup).depth == nullptr; });
    const Records found = serial().gather(own.size(), [&](Gpu& gpu, std::size_t index) {
        const auto warning = diagnose_formula(gpu, own[index]);
        return warning ? Records{{{"warning", *warning}}} : Records{};
    });
    Names warnings;
    for (const Record& record : found) add_once(warnings, cell(record, "warning"));
    for (const std::string& warning : warnings) warn(warning);
}

}  // namespace mts

#include "cli/read_apart.hpp"

#include "core/error.hpp"
#include "platform/system.hpp"
#include "runner/requests.hpp"

namespace mts {
namespace {

struct ReadRequest {
    ModelFiles files;
    MTS_FIELDS(files)

    Model run() const {
        const std::string too_large = fmt::format("{}: reading it is past the limit of {} GiB of memory",
                                                  files.path, max_model_memory >> 30);
        fail_past_memory(max_model_memory, too_large);
        limit_memory(max_model_memory);
        try {
            return read_model(files);
        } catch (const std::bad_alloc&) {
            throw InputError("{}", too_large);
        }
    }
};

}  // namespace

Model read_model_apart(const ModelFiles& files, double timeout_seconds) {
    try {
        WorkerPool own;  // the cap on memory cannot be lifted again
        return send_request(own, ReadRequest{files}, timeout_seconds);
    } catch (const WorkerLost& lost) {
        if (const auto advice = ifc4_advice(files))
            throw InputError("{}: its reader failed. {}", files.path, *advice);
        throw InputError(
            "{}: {}", files.path,
            lost.ending.empty()
                ? fmt::format("its reader made no progress for {} s. The file may be damaged; if it is only "
                              "large, raise --timeout",
                              timeout_seconds)
                : fmt::format("its reader crashed ({}). The file is damaged, or uses what the reader lacks; "
                              "try exporting it as glTF",
                              lost.ending));
    }
}

}  // namespace mts

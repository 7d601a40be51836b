#include "core/error.hpp"
#include "gl/context.hpp"

namespace mts {

int egl_device_count(const EglChoice& /*choice*/) { return 1; }

std::unique_ptr<Context> open_egl_context(const DeviceAddress& /*address*/, bool /*es*/) {
    throw EnvironmentError("this build has no EGL; use --context glfw, or build with -DMTS_EGL=ON");
}

}  // namespace mts

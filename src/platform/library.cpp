#include "platform/system.hpp"

#include <uv.h>

#include "platform/files.hpp"

namespace mts {

std::optional<SharedLibrary> SharedLibrary::load(const std::string& folder, const Names& names,
                                                 std::string& error) {
    for (const std::string& name : names) {
        uv_lib_t library{};
        const std::string path = path_from(folder, name);
        if (uv_dlopen(path.c_str(), &library) == 0) return SharedLibrary(library.handle);
        if (error.empty()) error = trim(uv_dlerror(&library));
        uv_dlclose(&library);
    }
    return std::nullopt;
}

SharedLibrary::Function SharedLibrary::find(const char* name) const {
    uv_lib_t library{static_cast<decltype(uv_lib_t::handle)>(handle_), nullptr};
    void* function = nullptr;
    uv_dlsym(&library, name, &function);
    library.handle = nullptr;
    uv_dlclose(&library);  // only its error message
    return reinterpret_cast<Function>(function);
}

}  // namespace mts

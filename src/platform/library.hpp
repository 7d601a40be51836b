#pragma once

#include <optional>
#include <string>

#include "core/text.hpp"

namespace mts {

// A shared library, which stays loaded until the process ends: drivers do not all survive being unloaded.
class SharedLibrary {
public:
    using Function = void (*)();

    // The first of `names` that loads, from `folder`, or from the system's places if that is empty. If none
    // does, `error` gets the first one's reason.
    static std::optional<SharedLibrary> load(const std::string& folder, const Names& names,
                                             std::string& error);

    // Null if it has none of this name.
    Function find(const char* name) const;

private:
    explicit SharedLibrary(void* handle) : handle_(handle) {}

    void* handle_;
};

}  // namespace mts

#pragma once

#include <string>
#include <string_view>

namespace mts {

// A renderer's name without what belongs to its driver: versions, the kernel's release, and the names of the
// driver and of its compiler. Equal for the same card after an update.
std::string device_in_name(std::string_view renderer);

}  // namespace mts

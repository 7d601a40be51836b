// Assimp reads some formats up to where they were cut, and says nothing. Half a model could then pass.
#pragma once

#include <string_view>

namespace mts {

// Throws InputError if the file lacks its ending, or holds less than its header promises.
void require_whole(std::string_view bytes, std::string_view extension);

}  // namespace mts

// The only way from a reader to the disk. A model from elsewhere must not be able to make us open what it
// likes.
#pragma once

#include "core/fields.hpp"

namespace mts {

struct ModelFiles {
    std::string path;  // of the model itself
    bool allow_outside = false;
    MTS_FIELDS(path, allow_outside)

    bool has_named(const std::string& name) const;

    // Of a file that the model names. Throws InputError for a URL, a device, or a place that is not allowed.
    std::string read_named(const std::string& name) const;

    // The same, for a path that already starts from the current folder.
    std::string read_at(const std::string& where) const;
};

bool is_url(const std::string& name);

}  // namespace mts

#include "model/model_files.hpp"

#include "core/encoding.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "model/model.hpp"
#include "platform/files.hpp"
#include "platform/paths.hpp"

namespace mts {

// One letter before the colon is a drive.
bool is_url(const std::string& name) {
    const std::size_t colon = name.find(':');
    return (colon != std::string::npos && colon > 1 && colon < name.find_first_of("/\\")) ||
           name.find("://") != std::string::npos || is_on_another_machine(name);
}

bool ModelFiles::has_named(const std::string& name) const {
    if (!is_utf8(name) || is_url(name)) return false;
    const std::string where = path_from(folder_of(absolute_path(path)), replace_all(name, "\\", "/"));
    return file_exists(where) && !is_folder(where);
}

std::string ModelFiles::read_named(const std::string& name) const {
    if (!is_utf8(name)) throw InputError("the name of a file that it refers to is not UTF-8");
    if (is_url(name))
        throw InputError("it refers to {}, and no URL is ever opened; save that file beside the model",
                         excerpt(name));
    return read_at(path_from(folder_of(absolute_path(path)), replace_all(name, "\\", "/")));
}

std::string ModelFiles::read_at(const std::string& where) const {
    if (where.find('\0') != std::string::npos) throw InputError("a file's name has a zero byte in it");
    if (!allow_outside && !same_file(where, path) && !lies_within(folder_of(path), where)) {
        throw InputError(
            "it refers to {}, which is outside its folder. If you trust the model, add "
            "--allow-outside-files",
            path_between(folder_of(path), where));
    }
    if (is_stream(where)) throw InputError("{} is a device or a pipe, not a file", where);
    return read_file(where, max_model_bytes);
}

}  // namespace mts

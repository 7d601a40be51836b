#include "runner/encoding.hpp"

#include <algorithm>
#include <stdexcept>

#include "settings/setup.hpp"

namespace mts {

void Message::transfer(void* data, std::size_t size) {
    auto* bytes = static_cast<char*>(data);
    if (!reading_) {
        written_.append(bytes, size);
        return;
    }
    if (size > unread_.size()) throw std::logic_error("a worker's message ends too soon");
    std::copy_n(unread_.data(), size, bytes);
    unread_.remove_prefix(size);
}

template <class T>
constexpr bool has_own_members = requires {
    T{{}, {}, {}, {}, {}};
};

void transfer(Message& message, Setup& setup) {
    static_assert(!has_own_members<Setup>, "only the members of its four bases would reach the workers");
    transfer<DepthSetup>(message, setup);
    transfer<SceneSetup>(message, setup);
    transfer<RenderSetup>(message, setup);
    transfer<SetupRemarks>(message, setup);
}

void transfer(Message& message, std::map<std::string, std::string>& texts) {
    Names flat;
    for (const auto& [key, text] : texts) flat.insert(flat.end(), {key, text});
    transfer(message, flat);
    for (std::size_t i = 0; i < flat.size(); i += 2) texts[flat[i]] = flat[i + 1];
}

}  // namespace mts

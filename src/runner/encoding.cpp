#include "runner/encoding.hpp"

#include <algorithm>
#include <stdexcept>

#include "settings/settings.hpp"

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

void transfer(Message& message, Setup& setup) {
    transfer(message, setup.plane_ratio);
    transfer(message, setup.has_users_planes);
    transfer(message, setup.assumed);
    transfer(message, setup.convention);
    transfer(message, setup.formula_origin);
    for (const Setting& setting : settings())
        std::visit([&](auto member) { transfer(message, setup.*member); }, setting.field.member);
}

void transfer(Message& message, std::map<std::string, std::string>& texts) {
    Names flat;
    for (const auto& [key, text] : texts) flat.insert(flat.end(), {key, text});
    transfer(message, flat);
    for (std::size_t i = 0; i < flat.size(); i += 2) texts[flat[i]] = flat[i + 1];
}

}  // namespace mts

#include "platform/requests.hpp"

#include <stdexcept>

namespace mts {
namespace {

std::vector<RequestHandler>& handlers() {
    static std::vector<RequestHandler> all;
    return all;
}

}  // namespace

void Message::transfer_bytes(void* data, std::size_t size) {
    auto* bytes = static_cast<char*>(data);
    if (!unread) {
        written.append(bytes, size);
        return;
    }
    if (unread->copy(bytes, size) < size) throw std::logic_error("a worker's message ends too soon");
    unread->remove_prefix(size);
}

std::size_t add_request_handler(RequestHandler handler) {
    handlers().push_back(handler);
    return handlers().size() - 1;
}

std::string answer_request(std::string_view bytes) {
    return handlers().at(decode<std::size_t>(bytes))(bytes.substr(sizeof(std::size_t)));
}

}  // namespace mts

#include "runner/requests.hpp"

#include <vector>

namespace mts {
namespace {

std::vector<RequestHandler>& handlers() {
    static std::vector<RequestHandler> all;
    return all;
}

}  // namespace

std::size_t add_request_handler(RequestHandler handler) {
    handlers().push_back(handler);
    return handlers().size() - 1;
}

std::string answer_request(std::string_view bytes) {
    Message request(bytes);
    return handlers().at(decode<std::size_t>(request))(request);
}

}  // namespace mts

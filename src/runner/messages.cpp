// Apart from the rest, since the encoding is slow to compile.
#include "runner/messages.hpp"

#include "runner/encoding.hpp"

namespace mts {

std::string encode_request(const Request& request) { return encode(request); }
Reply decode_reply(std::string_view bytes) { return decode<Reply>(bytes); }
std::string answer_encoded(std::string_view request) { return encode(answer(decode<Request>(request))); }

}  // namespace mts

#include "core/encoding.hpp"

#include <rapidjson/encodedstream.h>
#include <utf8cpp/utf8.h>

#include <algorithm>
#include <boost/beast/core/detail/base64.hpp>

#include "core/error.hpp"
#include "core/text.hpp"

namespace mts {
namespace {

namespace base64 = boost::beast::detail::base64;

struct StringSink {
    using Ch = char;
    std::string text;
    void Put(char byte) { text += byte; }  // RapidJSON calls it
};

[[noreturn]] void refuse_encoding(std::string_view name) {
    throw InputError("{} is damaged, or its encoding is not Unicode; save it as UTF-8", name);
}

}  // namespace

std::string to_utf8(std::string bytes, std::string_view name) {
    rapidjson::MemoryStream memory(bytes.data(), bytes.size());
    rapidjson::AutoUTFInputStream<unsigned, rapidjson::MemoryStream> input(memory);
    if (input.GetType() != rapidjson::kUTF8) {
        StringSink sink;
        while (input.Peek() != 0 || input.Tell() < bytes.size()) {
            if (!rapidjson::Transcoder<rapidjson::AutoUTF<unsigned>, rapidjson::UTF8<>>::Transcode(input,
                                                                                                   sink))
                refuse_encoding(name);
        }
        bytes = std::move(sink.text);
    }
    while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    return bytes;
}

std::string text_bytes(std::string bytes, std::string_view name) {
    std::string text = to_utf8(std::move(bytes), name);
    std::size_t kept = 0;
    bool after_return = false;
    for (const char letter : text) {
        if (letter == '\0')
            throw InputError("{} has a zero byte in line {}; it is not a text file, or it is damaged", name,
                             std::count(text.data(), &text[kept], '\n') + 1);
        if (letter != '\n' || !after_return) text[kept++] = letter == '\r' ? '\n' : letter;
        after_return = letter == '\r';
    }
    text.resize(kept);
    return text;
}

std::string decode_text(std::string bytes, std::string_view name) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
        throw InputError("{} is a workbook or an archive, not text; save it as CSV", name);
    std::string text = text_bytes(std::move(bytes), name);
    if (!is_utf8(text)) refuse_encoding(name);
    return text;
}

bool is_utf8(std::string_view bytes) { return utf8::is_valid(bytes); }

std::string valid_text(std::string_view bytes) {
    // Before its version 4, utfcpp throws if the text ends inside a character.
    std::string text = utf8::replace_invalid(std::string(bytes) + " ");
    text.pop_back();
    return printable(text);
}

std::string to_base64(std::string_view bytes) {
    std::string text(base64::encoded_size(bytes.size()), '\0');
    base64::encode(text.data(), bytes.data(), bytes.size());
    return text;
}

std::optional<std::string> from_base64(std::string_view text) {
    text = text.substr(0, text.find('='));
    std::string bytes(base64::decoded_size(text.size() + 3), '\0');
    const auto [written, read] = base64::decode(bytes.data(), text.data(), text.size());
    bytes.resize(written);
    return read == text.size() ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace mts

#include "settings/matrix_text.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/floats.hpp"
#include "core/numbers.hpp"

namespace mts {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz_";

bool is_one_of(std::string_view text, std::size_t at, std::string_view set) {
    return at < text.size() && set.find(text[at]) != std::string_view::npos;
}

std::size_t skip(std::string_view text, std::size_t at, std::string_view set) {
    return std::min(text.find_first_not_of(set, at), text.size());
}

struct Token {
    std::string text;  // without a type's suffix
    int line;
    std::optional<double> label;  // the index that stands before it, as in "12": or [12] =
};

// Past a name such as mat4x4, M11 or row0, and any array bounds or indices straight after it.
std::size_t skip_name(std::string_view text, std::size_t at) {
    const std::size_t end = skip(text, at, std::string(letters) + std::string(digits));
    if (contains({"nan", "inf", "infinity", "null"}, text.substr(at, end - at)))
        throw InputError(
            "it holds {}, so the camera that made it is broken; check for a near plane equal to far, or a "
            "size of 0",
            text.substr(at, end - at));
    at = end;
    while (is_one_of(text, at, "[") && is_one_of(text, skip(text, at + 1, digits), "]"))
        at = skip(text, at + 1, digits) + 1;
    return at;
}

std::size_t end_of_number(std::string_view text, std::size_t at, bool decimal_commas) {
    at = skip(text, at + 1, digits);
    if (is_one_of(text, at, ".") ||
        (decimal_commas && is_one_of(text, at, ",") && is_one_of(text, at + 1, digits)))
        at = skip(text, at + 1, digits);
    const std::size_t exponent = at + (is_one_of(text, at + 1, "+-") ? 2 : 1);
    return is_one_of(text, at, "e") && is_one_of(text, exponent, digits) ? skip(text, exponent, digits) : at;
}

std::vector<Token> find_numbers(std::string_view text, bool decimal_commas) {
    std::vector<Token> tokens;
    std::optional<double> label;
    int line = 0;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t first_digit = at + (is_one_of(text, at, "+-") ? 1 : 0);
        if (text.substr(at, 2) == "//" || text[at] == '#') {
            at = std::min(text.find('\n', at), text.size());
        } else if (is_one_of(text, at, letters)) {
            at = skip_name(text, at);
        } else if (is_one_of(text, first_digit + (is_one_of(text, first_digit, ".") ? 1 : 0), digits)) {
            const std::size_t end = end_of_number(text, at, decimal_commas);
            const std::string number = replace_all(text.substr(at, end - at), ",", ".");
            at = is_one_of(text, end, letters) ? skip_name(text, end) : end;
            if (is_one_of(text, skip(text, at, "\"'] "), ":=")) {
                label = try_number(number);
            } else {
                tokens.push_back({number, line, std::exchange(label, std::nullopt)});
            }
        } else {
            line += text[at++] == '\n' ? 1 : 0;
        }
    }
    return tokens;
}

// three.js and Babylon.js keep the numbers under a key, beside others that are not the matrix's.
std::string_view without_other_keys(std::string_view text) {
    for (const std::string_view key : {"elements", "\"_m\"", "_m:"}) {
        const std::size_t start = text.find(key);
        if (start == std::string_view::npos) continue;
        const std::size_t open = std::min(text.find_first_of("[{", start), text.size());
        return text.substr(open, text.find_first_of("]}", open) - open);
    }
    return text;
}

void drop_row_numbers(std::vector<Token>& tokens) {
    if (tokens.size() != 20) return;
    const int first = tokens[0].text == "0" ? 0 : 1;
    for (int row = 0; row < 4; ++row) {
        if (tokens[static_cast<std::size_t>(row) * 5].text != std::to_string(first + row)) return;
    }
    for (std::ptrdiff_t row = 4; row-- > 0;) tokens.erase(tokens.begin() + row * 5);
}

// Keys from 0 to 15 may have been sorted as text.
void sort_by_label(std::vector<Token>& tokens) {
    if (!std::all_of(tokens.begin(), tokens.end(),
                     [](const Token& token) { return token.label.has_value(); }))
        return;
    std::stable_sort(tokens.begin(), tokens.end(),
                     [](const Token& a, const Token& b) { return a.label < b.label; });
}

struct Digits {
    int significant;
    int last_place;  // as a power of ten
};

Digits digits_of(const std::string& number) {
    const std::size_t e = std::min(number.find('e'), number.size());
    std::string mantissa = number.substr(0, e);
    const std::size_t point = std::min(mantissa.find('.'), mantissa.size() - 1);
    const auto decimals = static_cast<int>(mantissa.size() - 1 - point);
    std::erase_if(mantissa, [](char letter) { return digits.find(letter) == std::string_view::npos; });
    const double exponent =
        e < number.size() ? std::clamp(try_number(number.substr(e + 1)).value_or(0), -400.0, 400.0) : 0;
    return {static_cast<int>(mantissa.size() - skip(mantissa, 0, "0")),
            static_cast<int>(exponent) - decimals};
}

// A printer that drops trailing zeros shows its precision only in its longest numbers.
std::vector<double> printing_errors(const std::vector<Token>& tokens, const std::vector<double>& numbers) {
    Digits finest{0, 0};
    for (const Token& token : tokens) {
        const Digits own = digits_of(token.text);
        finest = {std::max(finest.significant, own.significant), std::min(finest.last_place, own.last_place)};
    }
    // Only doubles are printed with over nine digits and not exactly as a float.
    const bool doubles =
        finest.significant > 9 && std::any_of(numbers.begin(), numbers.end(), [](double number) {
            return std::abs(static_cast<float>(number) - number) > 1e-12 * std::abs(number);
        });
    std::vector<double> errors;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        const double size = std::abs(numbers[i]);
        const int by_digits = size == 0
                                  ? finest.last_place
                                  : static_cast<int>(std::floor(std::log10(size))) + 1 - finest.significant;
        const int place =
            std::min(digits_of(tokens[i].text).last_place, std::max(by_digits, finest.last_place));
        // Whole numbers throughout were typed, not printed.
        const double printed = finest.last_place == 0 ? 0 : std::pow(10.0, place) / 2;
        errors.push_back(printed + (doubles ? size * 0x1p-51 : size == 0 ? 0 : float_step(size)));
    }
    return errors;
}

}  // namespace

PrintedMatrix read_matrix_text(std::string_view text) {
    if (text.size() > max_matrix_bytes)
        throw InputError("past the limit of {} KiB; paste only the matrix", max_matrix_bytes >> 10);
    const std::string plain = replace_all(lower(text), "\xE2\x88\x92", "-");  // a typeset minus
    const std::string_view own = without_other_keys(plain);
    std::vector<Token> tokens = find_numbers(own, false);
    drop_row_numbers(tokens);
    if (tokens.size() > 16 && own.find('.') == std::string_view::npos) {
        std::vector<Token> with_commas = find_numbers(own, true);
        drop_row_numbers(with_commas);
        if (with_commas.size() == 16) tokens = std::move(with_commas);
    }
    if (tokens.size() != 16)
        throw InputError(
            "a projection matrix has 16 numbers, and this has {}; paste all four rows of one matrix, and "
            "nothing else",
            tokens.size());
    sort_by_label(tokens);
    PrintedMatrix matrix{};
    for (const Token& token : tokens) matrix.numbers.push_back(parse_number(token.text));
    matrix.errors = printing_errors(tokens, matrix.numbers);
    // Lines of four are rows on a screen, but in source code they are the columns of an array.
    matrix.looks_like_rows = tokens[4].line > tokens[3].line && tokens[1].line == tokens[0].line &&
                             plain.find_first_of("{(") == std::string::npos;
    return matrix;
}

std::optional<OwnMatrix> PrintedMatrix::projection() const {
    const auto suggested = as_projection(numbers, looks_like_rows);
    return suggested ? suggested : as_projection(numbers, !looks_like_rows);
}

std::vector<double> parse_projection(std::string_view text) {
    auto own = read_matrix_text(text).projection();
    if (!own)
        throw InputError(
            "this is not a projection matrix by itself; `mts explain` says what it is, and may recover one");
    // A list that could be read either way is read by columns.
    if (own->by_rows && as_projection(own->numbers(), false)) own->by_rows = false;
    return own->numbers();
}

}  // namespace mts

#include "settings/settings.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/numbers.hpp"

namespace mts {
namespace {

constexpr std::size_t max_matrices_listed = 9;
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
    std::size_t place;            // in the text
    std::optional<double> label;  // the index that stands before it, as in "12": or [12] =
};

// Past a name such as mat4x4, M11 or row0, and any array bounds or indices straight after it.
std::size_t skip_name(std::string_view text, std::size_t at) {
    const std::size_t end = skip(text, at, std::string(letters) + std::string(digits));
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
                tokens.push_back({number, line, end, std::exchange(label, std::nullopt)});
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
        const std::size_t open = text.find_first_of("[{", start);
        if (open == std::string_view::npos) continue;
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

PrintedMatrix matrix_of(std::vector<Token> tokens, std::string_view text) {
    // Lines of four are rows on a screen, but in source code they are the columns of an array.
    const bool in_lines = tokens[4].line > tokens[3].line && tokens[1].line == tokens[0].line;
    const std::size_t start = text.rfind('\n', tokens.front().place) + 1;
    const bool bare =
        text.substr(start, tokens.back().place - start).find_first_of("{(") == std::string_view::npos &&
        !trim(text.substr(0, start)).ends_with('{') && !trim(text.substr(0, start)).ends_with('(');
    sort_by_label(tokens);
    PrintedMatrix matrix{{}, {}, in_lines && bare};
    for (const Token& token : tokens) matrix.numbers.push_back(parse_number(token.text));
    matrix.errors = printing_errors(tokens, matrix.numbers);
    return matrix;
}

bool is_a_camera(const std::vector<Token>& tokens) {
    std::vector<double> numbers;
    numbers.reserve(tokens.size());
    for (const Token& token : tokens) numbers.push_back(try_number(token.text).value_or(0));
    const auto own = PrintedMatrix{numbers, {}, false}.projection();
    // A matrix that only moves, or scales evenly, has the zeros of an orthographic one.
    return own &&
           !(own->ortho && own->scale[0] == own->scale[1] && std::abs(own->row.scale) == own->scale[0]);
}

// Among other numbers, only its zeros tell a matrix. It is 16 numbers in a row, or the last four of each of
// four lines, where a log has put a time before every line.
std::vector<PrintedMatrix> search_for_projections(std::string_view text, bool decimal_commas) {
    const std::vector<Token> all = find_numbers(text, decimal_commas);
    std::vector<Token> line_ends;
    for (auto end = all.begin(); end != all.end();) {
        const auto start = end;
        while (end != all.end() && end->line == start->line) ++end;
        if (end - start >= 4) line_ends.insert(line_ends.end(), end - 4, end);
    }
    std::vector<PrintedMatrix> found;
    const auto search = [&](const std::vector<Token>& tokens, std::ptrdiff_t stride) {
        for (std::ptrdiff_t first = 0; first + 16 <= std::ssize(tokens); first += stride) {
            const std::vector<Token> run(tokens.begin() + first, tokens.begin() + first + 16);
            if (!is_a_camera(run)) continue;
            const PrintedMatrix matrix = matrix_of(run, text);
            if (std::ranges::find(found, matrix.numbers, &PrintedMatrix::numbers) == found.end())
                found.push_back(matrix);
            first += 16 - stride;
        }
    };
    search(all, 1);
    if (found.empty()) search(line_ends, 4);
    return found;
}

// The text's numbers, if they are 16 by one of the usual ways to print them.
std::vector<Token> all_numbers(std::string_view text) {
    std::vector<Token> tokens = find_numbers(text, false);
    drop_row_numbers(tokens);
    if (tokens.size() <= 16 || text.find('.') != std::string_view::npos) return tokens;
    std::vector<Token> with_commas = find_numbers(text, true);
    drop_row_numbers(with_commas);
    return with_commas.size() == 16 ? with_commas : tokens;
}

void refuse_broken_numbers(std::string_view text) {
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t end = std::max(skip(text, at, letters), at + 1);
        if (contains({"nan", "inf", "infinity", "null"}, text.substr(at, end - at)))
            throw InputError(
                "it holds {}, so the camera that made it is broken; check for a near plane equal to far, or "
                "a size of 0",
                text.substr(at, end - at));
        at = end;
    }
}

std::vector<PrintedMatrix> find_matrices(std::string_view text) {
    if (text.size() > max_matrix_bytes)
        throw InputError("past the limit of {} KiB; paste only the matrix", max_matrix_bytes >> 10);
    const std::string plain = replace_all(lower(text), "\xE2\x88\x92", "-");  // a typeset minus
    for (const bool decimal_commas : {false, true}) {
        std::vector<PrintedMatrix> found = search_for_projections(plain, decimal_commas);
        if (found.size() > 1 || (found.size() == 1 && all_numbers(plain).size() != 16)) return found;
    }
    const std::string_view own = without_other_keys(plain);
    const std::vector<Token> tokens = all_numbers(own);
    if (tokens.size() == 16) return {matrix_of(tokens, own)};
    refuse_broken_numbers(own);
    throw InputError(
        "a projection matrix has 16 numbers, and this has {}{}; paste all four rows of one matrix",
        tokens.size(), tokens.size() > 16 ? ", of which no 16 in a row are a projection" : "");
}

}  // namespace

PrintedMatrix read_matrix_text(std::string_view text, std::optional<int> which) {
    const std::vector<PrintedMatrix> found = find_matrices(text);
    if (which ? *which <= std::ssize(found) : found.size() == 1)
        return found[static_cast<std::size_t>(which.value_or(1) - 1)];
    std::string list;
    for (std::size_t i = 0; i < std::min(found.size(), max_matrices_listed); ++i)
        list += fmt::format("\n  {}: {}", i + 1, exact_list(found[i].numbers));
    throw InputError(
        "the text holds {} projection {}. Paste one, or choose it with `mts explain --which N`:{}",
        found.size(), found.size() == 1 ? "matrix" : "matrices", list);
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

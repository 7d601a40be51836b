#include "core/numbers.hpp"

#include <fast_float/fast_float.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace mts {
namespace {

// Such as 0.1f, 1e3F, 2.0d, 0.1_f32, 1'000 or 1_000.
std::string without_code_spelling(std::string_view text) {
    std::string plain = lower(trim(text));
    const auto is_digit = [&](std::size_t at) {
        return at < plain.size() && plain[at] >= '0' && plain[at] <= '9';
    };
    for (const std::string_view suffix : {"_f32", "_f64", "f32", "f64", "f", "d", "l"}) {
        if (plain.ends_with(suffix)) plain.erase(plain.size() - suffix.size());
    }
    for (std::size_t at = 1; at < plain.size(); ++at) {
        if ((plain[at] == '_' || plain[at] == '\'') && is_digit(at - 1) && is_digit(at + 1))
            plain.erase(at, 1);
    }
    return plain;
}

std::vector<double> parse_range(std::string_view text, double (*parse)(std::string_view)) {
    const Names parts = split(text, ':');
    if (parts.size() != 3)
        throw InputError("'{}' is not a range of the form FIRST:LAST:COUNT", excerpt(text));
    const double first = parse(parts[0]);
    const double last = parse(parts[1]);
    const int count = located("COUNT", [&] { return parse_integer(parts[2], 1, max_distances); });
    if (last < first) throw InputError("the range '{}' ends before it starts", excerpt(text));
    if (count == 1 && last != first) throw InputError("a range with two ends needs a COUNT of 2 or more");
    std::vector<double> values{first};
    for (int i = 1; i + 1 < count; ++i) {
        // Rounding hides the last bit of pow(), which differs between C libraries and so between runners.
        const double share = i / (count - 1.0);
        const double value = with_digits(
            first > 0 ? first * std::pow(last / first, share) : first + (last - first) * share, 10);
        values.push_back(std::clamp(value, first, last));
    }
    values.push_back(last);
    return values;
}

// The ends stay as they were typed, and no two numbers become one.
void make_round(std::vector<double>& range, bool whole) {
    for (std::size_t i = 1; i + 1 < range.size(); ++i) {
        const double rounded = with_digits(range[i], 3);
        if (whole) {
            range[i] = std::min(std::max(std::round(range[i]), range[i - 1] + 1), range.back());
        } else if (rounded > range[i - 1] && rounded < range[i + 1]) {
            range[i] = rounded;
        }
    }
}

}  // namespace

std::optional<double> try_number(std::string_view text) {
    text = trim(text);
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    if (text.empty()) return std::nullopt;
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = fast_float::from_chars(text.data(), end, value);
    if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
    // Older versions of fast_float turn a number that is too small into 0, and report no error.
    if (value == 0 && text.find_first_of("123456789") < text.find_first_of("eE")) return std::nullopt;
    return value == 0 ? 0 : value;  // one zero, without a sign
}

double parse_number(std::string_view text) {
    const auto value = try_number(without_code_spelling(text));
    if (!value)
        throw InputError("'{}' is not a finite number; write it as 0.5 or 2e9, with no unit", excerpt(text));
    using Float = std::numeric_limits<float>;
    if (std::abs(*value) > Float::max() || (*value != 0 && std::abs(*value) < Float::min())) {
        throw InputError("float32 cannot hold {}: its range is 1.2e-38 to 3.4e38", excerpt(text));
    }
    return *value;
}

double parse_positive(std::string_view text) {
    const double value = parse_number(text);
    if (value <= 0) throw InputError("must be greater than 0, not {}", value);
    return value;
}

double parse_between(std::string_view text, double least, double most) {
    const double value = parse_number(text);
    if (value < least) throw InputError("must be at least {}, not {}", least, value);
    if (value > most) throw InputError("{} is past the limit of {}", value, most);
    return value;
}

int parse_integer(std::string_view text, int least, int most) {
    const double value = parse_between(text, least, most);
    if (value != std::floor(value)) throw InputError("must be a whole number, not {}", value);
    return static_cast<int>(value);
}

bool parse_yes_no(std::string_view text) {
    return parse_name("switch value", text, {"no", "yes", "false", "true", "0", "1"}) % 2 == 1;
}

std::vector<double> parse_numbers(std::string_view text) {
    const bool commas = text.find(',') != std::string_view::npos;
    std::vector<double> values;
    for (const auto& item : commas ? parse_list(text) : split(text, ' ')) {
        if (!item.empty()) values.push_back(parse_number(item));
    }
    return values;
}

std::vector<double> parse_distances(std::string_view text, bool any_sign) {
    const auto parse = any_sign ? parse_number : parse_positive;
    std::vector<double> values;
    for (const std::string& item : parse_list(text)) {
        const std::vector<double> more =
            item.find(':') != std::string::npos ? parse_range(item, parse) : std::vector{parse(item)};
        values.insert(values.end(), more.begin(), more.end());
        if (values.size() > max_distances) throw InputError("past the limit of {} distances", max_distances);
    }
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
}

Names parse_sweep(std::string_view text, std::size_t most, bool whole) {
    Names items;
    for (const std::string& item : parse_list(text)) {
        if (item.find(':') == std::string::npos) {
            items.push_back(item);
        } else {
            std::vector<double> range = parse_range(item, parse_number);
            make_round(range, whole);
            for (const double value : range) items.push_back(exact(value));
        }
        if (items.size() > most) throw InputError("past the limit of {} items", most);
    }
    return items;
}

std::string exact(std::optional<double> value) { return value ? fmt::format("{}", *value) : ""; }

std::string exact_list(const std::vector<double>& values) {
    Names texts;
    for (const double value : values) texts.push_back(exact(value));
    return join(texts, " ");
}

double with_digits(double value, int digits) {
    return try_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

double as_float32(double value) {
    return try_number(fmt::format("{}", static_cast<float>(value))).value_or(value);
}

std::string brief(double value) {
    const double rounded = with_digits(value, 3);
    return fmt::format("{:g}", rounded);
}

double round_up(double value, int digits) {
    const double nearest = with_digits(value, digits);
    if (nearest >= value || !std::isfinite(value)) return nearest;
    return with_digits(nearest + std::pow(10.0, std::floor(std::log10(std::abs(value))) + 1 - digits),
                       digits);
}

double round_down(double value, int digits) { return value == 0 ? 0 : -round_up(-value, digits); }

}  // namespace mts

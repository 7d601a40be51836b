// Numbers to and from text, the same in every locale; and the steps of float32.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mts {

constexpr int max_distances = 100'000;

// Any finite number.
std::optional<double> try_number(std::string_view text);

// These accept only what float32 can hold, since that is what reaches the GPU. They take a
// number as source code spells it.
double parse_number(std::string_view text);
double parse_positive(std::string_view text);
double parse_between(std::string_view text, double least, double most);

int parse_integer(std::string_view text, int least, int most);
bool parse_yes_no(std::string_view text);

// Separated by commas, as on a command line, or by spaces, as in a cell.
std::vector<double> parse_numbers(std::string_view text);

// A comma list of numbers and of FIRST:LAST:COUNT ranges, spaced logarithmically. Ascending, without repeats.
// With `any_sign`, a range that does not start above zero is spaced evenly.
std::vector<double> parse_distances(std::string_view text, bool any_sign = false);

// The items of a comma list, with each FIRST:LAST:COUNT range written out. A range is spaced as one of
// distances is, and its numbers are made round, or `whole`.
std::vector<std::string> parse_sweep(std::string_view text, std::size_t most, bool whole);

// The shortest text that reads back as the same number; empty for a missing one.
std::string exact(std::optional<double> value);
std::string exact_list(const std::vector<double>& values);

double with_digits(double value, int digits);

// The shortest decimal number that float32 cannot tell from this one.
double as_float32(double value);

// Three significant digits, for people.
std::string brief(double value);

// To a number of significant digits, in the direction that keeps a bound true.
double round_up(double value, int digits = 2);
double round_down(double value, int digits = 2);
inline std::string brief_up(double value) { return brief(round_up(value, 3)); }
inline std::string brief_down(double value) { return brief(round_down(value, 3)); }

// The float32 grid on which every vertex position lies.
inline float next_float(float value) { return std::nextafter(value, std::numeric_limits<float>::infinity()); }
inline float previous_float(float value) {
    return std::nextafter(value, -std::numeric_limits<float>::infinity());
}

inline float float_at_most(double value) {
    const auto nearest = static_cast<float>(std::min<double>(value, std::numeric_limits<float>::max()));
    return nearest > value ? previous_float(nearest) : nearest;
}

// float32(distance + gap). A gap that is exactly the step to another float, as every reported one is, must
// land on that float.
inline float float_behind(double distance, double gap) {
    const double sum = static_cast<float>(distance) + gap;
    return static_cast<float>(static_cast<float>(sum) == sum ? sum : distance + gap);
}

// The spacing of float32 values from `value` upwards.
inline double float_step(double value) {
    const double magnitude = std::max(std::abs(static_cast<float>(value)), std::numeric_limits<float>::min());
    return std::ldexp(1.0, std::ilogb(magnitude) - 23);
}

}  // namespace mts

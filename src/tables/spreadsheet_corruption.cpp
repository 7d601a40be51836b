#include "tables/spreadsheet_corruption.hpp"

#include <cmath>

#include "core/error.hpp"

namespace mts {
namespace {

// A lost point multiplies by 1000, and sound rows agree to three digits.
constexpr double decades_of_a_lost_point = 2.5;

[[noreturn]] void points_were_lost(const std::string& evidence) {
    throw InputError(
        "{}: a spreadsheet has taken decimal points for thousands separators. Import the original again, "
        "with English as the language of its numbers",
        evidence);
}

}  // namespace

void check_distance(const Setup& setup, double distance) {
    if (distance <= 0 && setup.ortho == 0) throw InputError("distance must be a number greater than 0");
}

void check_measurement(const Point& point) {
    check_distance(point.setup, point.distance);
    if (point.status == Status::ok && point.mts.value_or(-1) < 0)
        throw InputError("the status is ok, but mts is empty or negative");
    if (point.mts == 0.0 && point.fights_at)
        throw InputError(
            "mts is 0 although a gap fights, so it was rounded away. Save the file with more digits");
}

void check_for_lost_points(std::string_view setting, const Cell& cell) {
    const auto* number = std::get_if<double>(&cell);
    if ((setting == "tolerance" || setting == "overlap") && number != nullptr && *number > largest_share)
        points_were_lost(fmt::format("{} cannot be {}", setting, *number));
}

void BaselineCheck::operator()(const Cost& cost) {
    if (cost.ms.value_or(0) <= 0 || cost.ratio.value_or(0) <= 0) return;
    const std::string group =
        join({cost.origin.renderer, cost.setup.view_size().text(), cost.setup.format, cost.workload}, "\n");
    const double baseline = *cost.ms / *cost.ratio;
    if (std::abs(std::log10(baseline / baseline_ms_.try_emplace(group, baseline).first->second)) >
        decades_of_a_lost_point)
        points_were_lost("ms and ratio do not fit the rows above");
}

double rounding_margin(double value, int min_digits) {
    if (value == 0) return 0;
    std::string digits = exact(std::abs(value));
    digits.resize(std::min(digits.size(), digits.find('e')));
    std::erase(digits, '.');
    const auto shown = static_cast<int>(digits.find_last_not_of('0') - digits.find_first_not_of('0') + 1);
    return 0.5 * std::pow(10.0, std::floor(std::log10(std::abs(value))) + 1 - std::max(shown, min_digits));
}

bool same_but_for_rounding(double a, double b) {
    constexpr int digits = 3;  // Excel's shortest usual form, 1.07E+09
    return std::abs(a - b) <= std::max(rounding_margin(a, digits), rounding_margin(b, digits)) * (1 + 1e-9);
}

}  // namespace mts

// Cells that read as numbers, but that no run can have written. Each check throws InputError.
#pragma once

#include "core/cell.hpp"
#include "results/point.hpp"
#include "results/side_effects.hpp"

namespace mts {

void check_distance(const Setup& setup, double distance);
void check_measurement(const Point& point);

// Under a locale with decimal commas, a spreadsheet opens 0.001 as 1 and 1.005 as 1005, and saves them so.
void check_for_lost_points(std::string_view setting, const Cell& cell);

// The same in a result of `cost`, where it shows as times and ratios that imply different baselines.
class BaselineCheck {
public:
    void operator()(const Cost& cost);

private:
    std::map<std::string, double> baseline_ms_;
};

// Half a unit in the last digit that `value` shows, taking it to show at least `min_digits`.
double rounding_margin(double value, int min_digits);

bool same_but_for_rounding(double a, double b);

}  // namespace mts

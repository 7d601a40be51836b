// Cells that read as numbers, but that no run can have written. Each check throws InputError.
#pragma once

#include "core/record.hpp"

namespace mts {

void check_measurement(const Record& row);

// Under a locale with decimal commas, a spreadsheet opens 0.001 as 1 and 1.005 as 1005, and saves them so.
void check_for_lost_points(const Record& settings);

// The same damage in a result of `cost`, where it shows as times and ratios that imply different baselines.
class BaselineCheck {
public:
    void add(const Record& row);

private:
    std::map<std::string, double> baseline_ms_;
};

}  // namespace mts

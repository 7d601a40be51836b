// Pairs the rows of two files by their settings, allowing for numbers that a spreadsheet has rounded.
#pragma once

#include "tables/curves.hpp"

namespace mts {

struct Match {
    const Curve* old_curve;
    const CurvePoint* old_point;
    const Curve* new_curve;       // null if NEW has no such set-up
    const CurvePoint* new_point;  // null if NEW has no such point
};

struct Matching {
    std::vector<Match> matches;  // one for each row of OLD
    std::size_t matched = 0;
    std::size_t through_rounding = 0;
    std::size_t across_preset_changes = 0;
    std::size_t only_in_new = 0;
};

// Half a unit in the last digit that `value` shows, taking it to show at least `min_digits`.
double rounding_margin(double value, int min_digits);

// `ignored` names settings that differ on purpose. Throws InputError if no row matches, or one matches two.
Matching match_rows(const CurveFile& old_file, const CurveFile& new_file, const Names& ignored);

}  // namespace mts

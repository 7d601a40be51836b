// Pairs the rows of two files by their settings, allowing for numbers that a spreadsheet has rounded.
#pragma once

#include "tables/curves.hpp"

namespace mts {

// How an old curve found its new one.
enum class Pairing { none, same, rounded, meant_today, replaced };

struct CurvePair {
    const Curve* old_curve;
    const Curve* new_curve;  // null if NEW has no such set-up
    Pairing pairing;
};

// One for each curve of OLD. `ignored` names settings that differ on purpose. With `across_settings`, set-ups
// that are gone are paired with those that replaced them. Throws InputError if one curve matches two.
std::vector<CurvePair> pair_curves(const CurveFile& old_file, const CurveFile& new_file, const Names& ignored,
                                   bool across_settings);

// Null if the new curve has no point at this one's distance.
const CurvePoint* matching_point(const Curve& old_curve, const CurvePoint& point, const Curve& new_curve);

// Throws the InputError that says why no row matches.
[[noreturn]] void explain_nothing_in_common(const CurveFile& old_file, const CurveFile& new_file,
                                            const Names& ignored);

}  // namespace mts

// Which set-up of a new result has taken the place of an old one whose settings are gone.
#pragma once

#include <map>

#include "tables/curves.hpp"

namespace mts {

// Each such as "near 0.1 -> 0.01". A setting that only follows from another one's change is left out.
Names changed_settings(const Setup& before, const Setup& after);

struct TestChange {
    Names kinder;         // changes of the test that can hide a regression, or that leave nothing to compare
    bool is_all = false;  // the test changed, and the renderer did not
};

TestChange test_change(const Setup& before, const Setup& after);

// From old curves to new ones. Those with the fewest changes are paired first. Throws InputError if two
// pairings are equally likely.
std::map<const Curve*, const Curve*> pair_replacements(const std::vector<const Curve*>& old_curves,
                                                       const std::vector<const Curve*>& new_curves);

}  // namespace mts

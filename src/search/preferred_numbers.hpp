// Renard's preferred numbers, ten to a decade. Bounds are taken from them, and so print exactly.
#pragma once

namespace mts {

// Level 0 is 1, and level 10 is 10.
double preferred_number(int level);

// The highest whose preferred number is at most `value`.
int level_at_most(double value);

}  // namespace mts

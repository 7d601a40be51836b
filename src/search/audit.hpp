// The quick judge rests on more of the driver than readback does, and a driver can get that wrong. So each
// search holds it to readback on its own device.
#pragma once

#include <functional>
#include <optional>

#include "search/judge.hpp"

namespace mts {

// Views that are slipped into the search's batches, so that all the answers are tried even where the search
// meets only clean views. They need only be likely to fight, or to have a hole: readback has the last word.
struct PlantedViews {
    View fight;
    View hole;
};

// Returns the fights on which its result rests.
using Search = std::function<std::vector<View>(Judge&)>;

// Searches with the quick judge, and reads back those fights and a sample of all the other verdicts. If any
// differs, it searches again by readback, and returns true. Without `planted`, there is no sample.
bool is_overruled(Judge& quick, Judge& readback, const std::optional<PlantedViews>& planted,
                  const Search& search);

}  // namespace mts
